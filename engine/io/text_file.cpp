#include "io/text_file.hpp"

#include "io/encoding.hpp"
#include "model/limits.hpp"
#include "model/problem.hpp"
#include "model/text.hpp"

#include <QFile>
#include <QSaveFile>

#ifndef _WIN32
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace islet {

std::string path_text(Path const& path) {
    auto const text = path.u8string();
    return {text.begin(), text.end()};
}

Path path_from(std::string_view utf8) {
    return std::u8string{utf8.begin(), utf8.end()};
}

std::string extension_of(Path const& path) {
    return lower_case(path_text(path.extension()));
}

void require_readable(Path const& path) {
    std::error_code error;
    auto const status = std::filesystem::status(path, error);
    if (!std::filesystem::exists(status))
        throw InputError{"There is no such file. Check the name and the folder."};
    if (!std::filesystem::is_regular_file(status))
        throw InputError{"This is a folder or a device. Name a file."};
    if (QFile file{path}; !file.open(QIODevice::ReadOnly))
        throw InputError{"It cannot be read: {}.", file.errorString().toStdString()};
}

std::string read_file(Path const& path, std::size_t most_bytes) {
    require_readable(path);
    QFile file{path};
    if (static_cast<std::size_t>(file.size()) > limits::file_bytes)
        throw InputError{"It is larger than the limit of {} MB. Split it, or take a longer step.",
                         limits::file_bytes >> 20U};
    file.open(QIODevice::ReadOnly);
    std::string bytes(std::min(static_cast<std::size_t>(file.size()), most_bytes), '\0');
    qint64 const length = file.read(bytes.data(), std::ssize(bytes));
    if (length < 0)
        throw InputError{"It cannot be read: {}.", file.errorString().toStdString()};
    bytes.resize(static_cast<std::size_t>(length));
    return bytes;
}

std::string read_text_file(Path const& path) {
    return without_wide_encoding(read_file(path));
}

void copy_access_rights(Path const& from, Path const& to) {
#ifndef _WIN32
    if (struct stat old{}; stat(from.c_str(), &old) == 0 && chown(to.c_str(), old.st_uid, old.st_gid) != 0)
        std::ignore = chown(to.c_str(), static_cast<uid_t>(-1), old.st_gid);
#endif
    std::error_code error;
    if (auto const status = std::filesystem::status(from, error); !error)
        std::filesystem::permissions(to, status.permissions(), error);
}

void write_text_file(Path const& path, std::string_view text) {
    QSaveFile file{QString::fromStdString(path_text(path))};
    if (!file.open(QIODevice::WriteOnly) ||
        file.write(text.data(), static_cast<qint64>(text.size())) != std::ssize(text) || !file.commit())
        throw InputError{"It cannot be written: {}. Check the folder and the free space.",
                         file.errorString().toStdString()};
}

} // namespace islet
