#include "io/text_file.hpp"

#include "model/limits.hpp"
#include "model/problem.hpp"
#include "model/text.hpp"

#include <QFile>
#include <QSaveFile>
#include <QStringDecoder>

#include <fmt/format.h>

namespace islet {
namespace {

std::optional<QStringConverter::Encoding> marked_encoding(QByteArray const& bytes) {
    if (auto const marked = QStringConverter::encodingForData(bytes))
        return marked;
    // Text that begins with two ASCII characters shows UTF-16 by where its zeros are.
    if (bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) && (bytes[0] == 0) == (bytes[2] == 0) &&
        (bytes[1] == 0) == (bytes[3] == 0))
        return bytes[0] == 0 ? QStringConverter::Utf16BE : QStringConverter::Utf16LE;
    return std::nullopt;
}

} // namespace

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
        throw InputError{fmt::format("It cannot be read: {}.", file.errorString().toStdString())};
}

std::string read_text_file(Path const& path) {
    require_readable(path);
    QFile file{path};
    if (static_cast<std::size_t>(file.size()) > limits::file_bytes)
        throw InputError{fmt::format("It is larger than the limit of {} MB. Split it, or take a longer step.",
                                     limits::file_bytes >> 20U)};
    file.open(QIODevice::ReadOnly);
    QByteArray const bytes = file.readAll();
    if (file.error() != QFile::NoError)
        throw InputError{fmt::format("It cannot be read: {}.", file.errorString().toStdString())};

    auto const encoding = marked_encoding(bytes);
    if (!encoding)
        return bytes.toStdString();
    QStringDecoder decoder{*encoding, QStringDecoder::Flag::Stateless};
    QString const text = decoder(bytes);
    if (decoder.hasError())
        throw InputError{
            fmt::format("It is marked as {} but is damaged. Save it again as UTF-8.", decoder.name())};
    return text.toStdString();
}

void write_text_file(Path const& path, std::string_view text) {
    QSaveFile file{QString::fromStdString(path_text(path))};
    if (!file.open(QIODevice::WriteOnly) ||
        file.write(text.data(), static_cast<qint64>(text.size())) != std::ssize(text) || !file.commit())
        throw InputError{fmt::format("It cannot be written: {}. Check the folder and the free space.",
                                     file.errorString().toStdString())};
}

} // namespace islet
