#include "io/series/heading_words.hpp"

#include "io/encoding.hpp"

#include <array>

namespace islet {

std::string spaced_words(std::string const& heading) {
    std::string words = " ";
    for (std::size_t at = 0; at < heading.size(); ++at) {
        char const letter = heading[at];
        if (at > 0 && letter >= 'A' && letter <= 'Z' && heading[at - 1] >= 'a' && heading[at - 1] <= 'z')
            words += ' ';
        words += std::string_view{"_()[]./,:;\"\t\x1f"}.find(letter) == std::string::npos ? letter : ' ';
    }
    return " " + folded(words) + " ";
}

bool mentions(std::string const& heading, std::initializer_list<char const*> words) {
    std::string const all = spaced_words(heading);
    return std::ranges::any_of(
        words, [&](char const* word) { return all.find(fmt::format(" {} ", word)) != std::string::npos; });
}

bool names_an_identifier(std::string const& heading) {
    return mentions(heading, {"id", "mpan", "mprn", "nmi", "ean", "prm", "cups", "serial", "account",
                              "meter number", "meter no", "zählernummer", "zählpunkt"});
}

bool names_consumption(std::string const& heading) {
    std::string const words = spaced_words(heading);
    return std::ranges::any_of(std::array{"consum", "consomm", "usage", " use ", " load", "demand", "import",
                                          "offtake", "delivered", "verbrauch", "bezug", "verbruik", "kulutus",
                                          "förbruk", "forbru"},
                               [&](char const* stem) { return words.find(stem) != std::string::npos; });
}

bool names_generation(std::string const& heading) {
    return mentions(heading, {"generation", "production", "export", "received", "injection", "feed-in",
                              "yield", "erzeugung", "einspeisung", "ertrag"});
}

} // namespace islet
