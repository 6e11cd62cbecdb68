#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// Errors here and in the other readers do not name the file; project_file.hpp and the commands add that.
namespace islet {

using Path = std::filesystem::path;

/// As UTF-8, whatever the platform's own encoding.
std::string path_text(Path const& path);
Path path_from(std::string_view utf8);
/// ".json" for "a/B.JSON".
std::string extension_of(Path const& path);

/// Throws an InputError unless the path is a regular file that can be read.
void require_readable(Path const& path);

/// The file, or its beginning, as it is.
std::string read_file(Path const& path, std::size_t most_bytes = std::string::npos);

/// The file's bytes, converted to UTF-8 if it is marked as, or plainly is, UTF-16 or UTF-32.
std::string read_text_file(Path const& path);

/// The permissions, and the owner and group as far as this user may give them. Nothing happens if `from` is
/// absent.
void copy_access_rights(Path const& from, Path const& to);

/// Either replaces the file whole or leaves it as it was.
void write_text_file(Path const& path, std::string_view text);

} // namespace islet
