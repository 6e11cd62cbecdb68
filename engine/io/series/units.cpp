#include "io/series/units.hpp"

#include "io/encoding.hpp"

#include <QRegularExpression>

namespace islet {
namespace {

using enum Quantity;
constexpr auto not_found = std::string_view::npos;

struct Known {
    std::string_view symbol;
    Quantity quantity;
    double size;
};

constexpr auto known_units = std::to_array<Known>({
    {"W", power, 1e-3},
    {"kW", power, 1},
    {"MW", power, 1e3},
    {"GW", power, 1e6},
    {"kWh/h", power, 1},
    {"MWh/h", power, 1e3},
    {"Wh", energy, 1e-3},
    {"kWh", energy, 1},
    {"MWh", energy, 1e3},
    {"GWh", energy, 1e6},
    {"var", reactive_power, 1e-3},
    {"kvar", reactive_power, 1},
    {"Mvar", reactive_power, 1e3},
    {"varh", reactive_energy, 1e-3},
    {"kvarh", reactive_energy, 1},
    {"Mvarh", reactive_energy, 1e3},
    {"share", share, 1},
    {"p.u.", share, 1},
    {"pu", share, 1},
    {"kW/kW", share, 1},
    {"kW/kWp", share, 1},
    {"%", share, 0.01},
    {"m/s", speed, 1},
    {"km/h", speed, 1 / 3.6},
    {"mph", speed, 0.44704},
    {"knots", speed, 1852.0 / 3600},
    {"W/m²", irradiance, 1},
    {"Wh/m²", other, 1},
    {"kW/m²", irradiance, 1000},
    {"°C", temperature, 1},
    {"°F", other, 1},
    {"kVA", other, 1},
    {"MVA", other, 1},
});

/// Folded, and without spaces, brackets or the dot of kW·h.
std::string bare(std::string_view text) {
    std::string letters = folded(text);
    for (auto const& [from, to] : {std::pair<std::string_view, char const*>{" per ", "/"},
                                   {"·", ""},
                                   {"megawatt", "mw"},
                                   {"kilowatt", "kw"},
                                   {"watt", "w"},
                                   {"-hour", "h"},
                                   {" hour", "h"},
                                   {"degc", "°c"}})
        if (std::size_t const at = letters.find(from); at != not_found)
            letters.replace(at, from.size(), to);
    std::erase_if(letters, [](char letter) { return std::string_view{" ()[]^"}.find(letter) != not_found; });
    if (letters.ends_with("ws") || letters.ends_with("whs"))
        letters.pop_back();
    return letters;
}

std::optional<SeriesUnit> plain_unit(std::string const& letters) {
    static auto const by_letters = [] {
        std::map<std::string, Known> all;
        for (auto const& unit : known_units)
            all.emplace(bare(unit.symbol), unit);
        return all;
    }();
    auto const found = by_letters.find(letters);
    if (found == by_letters.end())
        return std::nullopt;
    return SeriesUnit{std::string{found->second.symbol}, found->second.quantity, found->second.size};
}

std::optional<SeriesUnit> price_unit(std::string_view money, std::string const& per) {
    auto const amount = plain_unit(per);
    if (!amount || amount->quantity != energy)
        return std::nullopt;
    constexpr std::string_view hundredths = " c ct cent cents ¢ p pence øre öre rp c€ €ct eurct eurocent ";
    bool const is_hundredth = hundredths.find(" " + std::string{money} + " ") != not_found;
    std::string const currency = currency_named(money);
    if (!is_hundredth && currency.empty() && !money.empty())
        return std::nullopt;
    std::string const shown =
        is_hundredth || !is_ascii(money) || money.size() != 3 ? std::string{money} : currency;
    return SeriesUnit{shown + "/" + amount->symbol, price, (is_hundredth ? 0.01 : 1) / amount->size,
                      currency};
}

/// Output for each unit of rating, anywhere in the text: "kW/rated kW", "Wh per kWp", "MW_per_MW_installed".
std::optional<SeriesUnit> specific_unit(std::string_view text) {
    static QRegularExpression const pattern{
        R"((?<![a-z/])([km]?wh?)[ _]?(?:ac|dc)?[ _)\]]*(?:/|per)(?:[ _(1]|rated|installed|nameplate|nominal|peak|dc|ac)*([km]?w)(?:p|c|peak|dc|ac|rated|inst[a-z]*)?(?![a-z]))"};
    std::string const plain = lower_case(text);
    if (plain.find('w') == plain.rfind('w'))
        return std::nullopt;
    auto const found = pattern.match(QString::fromStdString(plain));
    auto const output = plain_unit(found.captured(1).toStdString()),
               rating = plain_unit(found.captured(2).toStdString());
    if (!output || !rating)
        return std::nullopt;
    return SeriesUnit{output->symbol + "/" + rating->symbol + "p", share, output->size / rating->size, "",
                      output->is_amount()};
}

/// Splits at spaces and underscores, but not within a unit written as "k Wh" or "kW h".
std::vector<std::string> words_of(std::string_view text) {
    std::vector<std::string> words;
    for (std::size_t at = 0; at < text.size();) {
        std::size_t const end = std::min(text.find_first_of(" _,;:-()[]", at), text.size());
        std::string const word{text.substr(at, end - at)};
        if (!words.empty() && !word.empty() && (words.back().size() == 1 || word.size() == 1) &&
            plain_unit(lower_case(words.back() + word)))
            words.back() += word;
        else if (!words.empty() && lower_case(word).starts_with("hour") &&
                 lower_case(words.back()).ends_with("watt"))
            words.back() += "-" + word;
        else if (!word.empty())
            words.push_back(word);
        at = end + 1;
    }
    return words;
}

std::optional<SeriesUnit> unit_among_words(std::vector<std::string> const& words) {
    bool const is_price = std::ranges::any_of(words, [](std::string const& word) {
        return !currency_named(word).empty() || lower_case(word) == "per" ||
               lower_case(word).ends_with("price") || lower_case(word).ends_with("preis");
    });
    for (std::size_t at = words.size(); at-- > 0;) {
        auto unit = parse_unit(words[at]);
        if (!unit && words[at].find('/') != not_found) // "Load/kW"
            unit = parse_unit(words[at].substr(words[at].find('/') + 1));
        // A lone W or "var" in the middle is more likely part of the name.
        if (!unit || ((unit->symbol == "W" || unit->symbol == "var" || unit->quantity == share) &&
                      at + 1 < words.size()))
            continue;
        if (unit->quantity != energy || !is_price)
            return unit;
        for (std::size_t back = 1; back <= std::min<std::size_t>(at, 2); ++back)
            if (auto priced = price_unit(folded(words[at - back]), bare(unit->symbol)))
                return priced;
        return price_unit("", bare(unit->symbol));
    }
    return std::nullopt;
}

} // namespace

std::string currency_named(std::string_view text) {
    std::string code = folded(text);
    for (auto const& [sign, name] : {std::pair{"€", "EUR"},
                                     {"euro", "EUR"},
                                     {"£", "GBP"},
                                     {"$", "$"},
                                     {"¥", "¥"},
                                     {"元", "CNY"},
                                     {"₹", "INR"},
                                     {"kr", "kr"}})
        if (code == sign)
            return name;
    constexpr std::string_view codes = " eur usd gbp chf dkk sek nok pln czk huf ron bgn aud nzd cad jpy cny "
                                       "inr krw brl mxn clp zar kes ngn sgd php ";
    if (code.size() != 3 || codes.find(" " + code + " ") == not_found)
        return {};
    std::ranges::transform(code, code.begin(),
                           [](char letter) { return static_cast<char>(letter - 'a' + 'A'); });
    return code;
}

std::optional<SeriesUnit> parse_unit(std::string_view text) {
    if (text.size() > 40 || text.empty())
        return std::nullopt;
    std::string const letters = bare(text);
    if (auto unit = plain_unit(letters))
        return unit;
    std::size_t const slash = letters.find('/');
    if (slash == not_found)
        return std::nullopt;
    if (auto unit = letters.find('w') < 2 ? specific_unit(letters) : std::nullopt)
        return unit;
    // "kWh/15min" is still the energy of a step.
    if (auto unit = plain_unit(letters.substr(0, slash));
        unit && unit->is_amount() && (letters.ends_with("min") || letters.ends_with("/hh")))
        return unit;
    return price_unit(std::string_view{letters}.substr(0, slash), letters.substr(slash + 1));
}

std::optional<SeriesUnit> unit_in_heading(std::string_view heading) {
    std::string const text = plain_forms(heading.substr(0, 300));
    if (auto unit = parse_unit(text))
        return unit;
    if (auto unit = specific_unit(text))
        return unit;
    for (std::size_t open = text.find_first_of("(["); open != not_found;
         open = text.find_first_of("([", open + 1))
        if (auto unit = parse_unit(text.substr(open + 1, text.find_first_of(")]", open) - open - 1)))
            return unit->quantity == energy ? unit_among_words(words_of(text)).value_or(*unit) : unit;
    if (auto unit = unit_among_words(words_of(text)))
        return unit;
    for (std::string_view const symbol : {"kWh", "MWh", "GWh", "kW", "MW", "GW"})
        if (text.ends_with(symbol) && lower_case(text).find("price") == not_found)
            return parse_unit(symbol);
    return std::nullopt;
}

} // namespace islet
