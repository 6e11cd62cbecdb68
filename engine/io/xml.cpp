#include "io/xml.hpp"

#include "model/limits.hpp"
#include "model/problem.hpp"

#include <QString>

#include <expat.h>

namespace islet {
namespace {

std::string_view local_name(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

} // namespace

std::string fit_for_xml(std::string_view text) {
    return QString::fromStdString(std::string{text})
        .removeIf([](QChar letter) {
            return (letter < u' ' && letter != u'\t' && letter != u'\n') || letter.unicode() >= 0xFFFE;
        })
        .toStdString();
}

std::string_view XmlReader::Attributes::operator[](std::string_view name) const {
    for (char const** pair = pairs_; *pair; pair += 2)
        if (local_name(*pair) == name)
            return pair[1];
    return {};
}

/// An exception must not pass through the C library.
template <class Action>
void XmlReader::guarded(void* reader, Action action) {
    auto& self = *static_cast<XmlReader*>(reader);
    try {
        if (!self.failure_)
            action(self);
    } catch (...) {
        self.failure_ = std::current_exception();
        XML_StopParser(self.parser_, XML_FALSE);
    }
}

XmlReader::XmlReader() : parser_{XML_ParserCreate(nullptr)} {
    XML_SetUserData(parser_, this);
    XML_SetStartElementHandler(parser_, [](void* reader, char const* name, char const** attributes) {
        guarded(reader, [&](XmlReader& self) {
            if (++self.depth_ > limits::nesting)
                throw InputError{"It is nested more than the limit of {} levels deep.", limits::nesting};
            if (self.on_start)
                self.on_start(local_name(name), Attributes{attributes});
        });
    });
    XML_SetEndElementHandler(parser_, [](void* reader, char const* name) {
        guarded(reader, [&](XmlReader& self) {
            --self.depth_;
            if (self.on_end)
                self.on_end(local_name(name));
        });
    });
    XML_SetCharacterDataHandler(parser_, [](void* reader, char const* text, int length) {
        guarded(reader, [&](XmlReader& self) {
            if (self.on_text)
                self.on_text({text, static_cast<std::size_t>(length)});
        });
    });
}

XmlReader::~XmlReader() {
    XML_ParserFree(parser_);
}

void XmlReader::feed(std::string_view piece, bool is_last) {
    if (XML_Parse(parser_, piece.data(), static_cast<int>(piece.size()), is_last ? 1 : 0) == XML_STATUS_OK)
        return;
    if (failure_)
        std::rethrow_exception(failure_);
    throw InputError{"This is not valid XML. Line {}: {}. Export it again.",
                     XML_GetCurrentLineNumber(parser_), XML_ErrorString(XML_GetErrorCode(parser_))};
}

} // namespace islet
