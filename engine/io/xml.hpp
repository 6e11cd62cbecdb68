#pragma once

#include <exception>
#include <functional>
#include <string>
#include <string_view>

struct XML_ParserStruct;

namespace islet {

/// Without the control characters, the non-characters and the broken UTF-8 that XML has no way to hold.
std::string fit_for_xml(std::string_view text);

/// Reads XML piece by piece, so that a large file needs no tree in memory. Names come without their prefix.
class XmlReader {
public:
    class Attributes {
    public:
        explicit Attributes(char const** pairs) : pairs_{pairs} {}
        /// Empty if there is none of this name.
        std::string_view operator[](std::string_view name) const;

    private:
        char const** pairs_;
    };

    XmlReader();
    ~XmlReader();
    XmlReader(XmlReader const&) = delete;
    XmlReader& operator=(XmlReader const&) = delete;

    /// Throws an InputError with the line, or whatever a handler throws.
    void feed(std::string_view piece, bool is_last);

    std::function<void(std::string_view name, Attributes const&)> on_start;
    std::function<void(std::string_view name)> on_end;
    std::function<void(std::string_view text)> on_text;

private:
    template <class Action>
    static void guarded(void* reader, Action action);

    XML_ParserStruct* parser_;
    std::exception_ptr failure_;
    int depth_ = 0;
};

} // namespace islet
