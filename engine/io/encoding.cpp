#include "io/encoding.hpp"

#include "io/ambiguous_input.hpp"

#include <QStringDecoder>

#include <fmt/format.h>
#include <iconv.h>
#include <uchardet.h>

#include <bit>

namespace islet {
namespace {

constexpr char const* western = "WINDOWS-1252";

QString text_of(std::string_view utf8) {
    return QString::fromUtf8(QByteArrayView{utf8});
}

bool is_high(char byte) {
    return static_cast<unsigned char>(byte) >= 0x80;
}

std::optional<QStringConverter::Encoding> marked_encoding(std::string_view bytes) {
    if (auto const marked = QStringConverter::encodingForData(QByteArrayView{bytes}))
        return marked;
    // Text that begins with two ASCII characters shows UTF-16 by where its zeros are.
    if (bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) && (bytes[0] == 0) == (bytes[2] == 0) &&
        (bytes[1] == 0) == (bytes[3] == 0))
        return bytes[0] == 0 ? QStringConverter::Utf16BE : QStringConverter::Utf16LE;
    return std::nullopt;
}

std::optional<std::string> converted(std::string& bytes, std::string const& encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding.c_str());
    if (std::bit_cast<std::intptr_t>(converter) == -1)
        return std::nullopt;
    std::string text(bytes.size() + 3 * static_cast<std::size_t>(std::ranges::count_if(bytes, is_high)) + 16,
                     '\0');
    char *in = bytes.data(), *out = text.data();
    std::size_t unread = bytes.size(), room = text.size();
    iconv(converter, &in, &unread, &out, &room);
    iconv_close(converter);
    text.resize(text.size() - room);
    return unread == 0 && is_utf8(text) ? std::optional{std::move(text)} : std::nullopt;
}

/// A few accented letters are too little for a detector, but they stand alone among plain ones, while the
/// letters of other scripts come in runs.
std::string likely_encoding(std::string_view bytes) {
    std::string sample;
    std::size_t high = 0, in_runs = 0;
    for (std::size_t at = 0; at < bytes.size() && sample.size() < 20'000; ++at) {
        bool const follows_high = at > 0 && is_high(bytes[at - 1]);
        high += is_high(bytes[at]) ? 1 : 0;
        in_runs += is_high(bytes[at]) && follows_high ? 1 : 0;
        if (is_high(bytes[at]) || follows_high)
            sample += bytes[at];
    }
    if (3 * in_runs < high)
        return western;
    uchardet_t detector = uchardet_new();
    uchardet_handle_data(detector, sample.data(), sample.size());
    uchardet_data_end(detector);
    std::string name = uchardet_get_charset(detector);
    uchardet_delete(detector);
    return name.empty() ? western : name;
}

/// For UTF-8 with a few bytes of a code page in it. Nothing if it is mostly the code page.
std::optional<std::string> with_stray_bytes_mended(std::string_view bytes) {
    std::string text;
    std::size_t sound = 0, stray = 0;
    for (std::size_t at = 0; at < bytes.size();) {
        auto const length =
            static_cast<std::size_t>(std::max(1, std::countl_one(static_cast<unsigned char>(bytes[at]))));
        if (std::string_view const letter = bytes.substr(at, length); is_utf8(letter)) {
            sound += length > 1 ? 1 : 0;
            text += letter;
            at += length;
        } else if (std::string byte{bytes[at++]}; ++stray <= 10) {
            text += converted(byte, western).value_or("\uFFFD");
        } else {
            return std::nullopt;
        }
    }
    return sound > 3 * stray ? std::optional{std::move(text)} : std::nullopt;
}

} // namespace

std::string without_wide_encoding(std::string bytes) {
    auto const encoding = marked_encoding(bytes);
    if (encoding == QStringConverter::Utf8)
        bytes.erase(0, 3);
    if (!encoding || encoding == QStringConverter::Utf8)
        return bytes;
    QStringDecoder decoder{*encoding, QStringDecoder::Flag::Stateless};
    QString const text = decoder(QByteArrayView{bytes.data(), std::ssize(bytes)});
    if (decoder.hasError())
        throw InputError{"It is marked as {} but is damaged. Save it again as UTF-8.", decoder.name()};
    return text.toStdString();
}

std::string to_utf8(std::string bytes, std::string const& encoding, Notes& notes) {
    if (encoding.empty() && is_utf8(bytes))
        return bytes;
    if (auto mended = encoding.empty() ? with_stray_bytes_mended(bytes) : std::nullopt) {
        add_line(notes, "The text is UTF-8 but for a few bytes, which were read in the encoding {}.",
                 western);
        return std::move(*mended);
    }
    std::string const name = encoding.empty() ? likely_encoding(bytes) : encoding;
    auto text = converted(bytes, name);
    if (!text)
        throw AmbiguousInput{"encoding",
                             {"windows-1252", "windows-1251", "gbk", "cp932"},
                             "{}",
                             encoding.empty()
                                 ? "The text is not UTF-8, and its encoding cannot be told."
                                 : fmt::format("The text is not in the encoding {}.", in_quotes(name))};
    if (encoding.empty())
        add_line(notes,
                 "The text is not UTF-8, and was read in the encoding {}. If names look wrong, "
                 "name another encoding.",
                 name);
    return std::move(*text);
}

bool is_ascii(std::string_view text) {
    return std::ranges::none_of(text, is_high);
}

std::string folded(std::string_view text) {
    return text_of(text).normalized(QString::NormalizationForm_KC).simplified().toCaseFolded().toStdString();
}

std::string composed(std::string_view text) {
    return is_ascii(text) || !is_utf8(text)
               ? std::string{text}
               : text_of(text).normalized(QString::NormalizationForm_C).toStdString();
}

std::string plain_forms(std::string_view text) {
    return text_of(text)
        .normalized(QString::NormalizationForm_KC)
        .replace(u'\u2212', '-')
        .replace(u'\u2013', '-')
        .replace(u'\u2019', '\'')
        .trimmed()
        .toStdString();
}

} // namespace islet
