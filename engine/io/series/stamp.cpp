#include "io/series/stamp.hpp"

#include "io/encoding.hpp"
#include "model/calendar.hpp"
#include "model/text.hpp"

#include <QLocale>

#include <set>

namespace islet {
namespace {

bool is_letter(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           static_cast<unsigned char>(letter) >= 0x80;
}

bool is_one_of(std::string const& word, std::string_view spaced_words) {
    return !word.empty() && spaced_words.find(" " + word + " ") != std::string_view::npos;
}

/// In English, German, French, Spanish, Italian and Dutch.
std::optional<int> month_named(std::string const& word) {
    constexpr std::array<std::string_view, 12> names{
        " jan january januar janv janvier ene enero gen gennaio januari ",
        " feb february februar févr février febrero febbraio februari ",
        " mar march mär märz mrz mars marzo mrt maart ",
        " apr april avr avril abr abril aprile ",
        " may mai mayo mag maggio mei ",
        " jun june juni juin junio giu giugno ",
        " jul july juli juil juillet julio lug luglio ",
        " aug august août ago agosto augustus ",
        " sep sept september septembre septiembre set settembre ",
        " oct october okt oktober octobre octubre ott ottobre ",
        " nov november novembre noviembre ",
        " dec december dez dezember déc décembre dic diciembre dicembre "};
    auto const found =
        std::ranges::find_if(names, [&](std::string_view spellings) { return is_one_of(word, spellings); });
    return found == names.end() ? std::nullopt : std::optional{static_cast<int>(found - names.begin()) + 1};
}

/// Long and short, in the languages of Europe and the Americas.
bool is_weekday(std::string_view word) {
    static std::set<std::string> const names = [] {
        std::set<std::string> all{"tues", "thur", "thurs"};
        for (char const* language :
             {"en", "de", "fr", "es", "it", "nl", "pt", "fi", "sv", "nb", "da", "is", "pl", "cs", "sk",
              "sl", "hr", "hu", "ro", "et", "lv", "lt", "el", "bg", "uk", "ru", "tr", "ca", "id", "sw"})
            for (int day = 1; day <= 7; ++day)
                for (QLocale const locale{QString{language}};
                     auto const length : {QLocale::LongFormat, QLocale::ShortFormat})
                    for (QString name : {locale.dayName(day, length), locale.standaloneDayName(day, length)})
                        all.insert(folded(name.remove('.').toStdString()));
        return all;
    }();
    return names.contains(folded(word));
}

class Parser {
public:
    explicit Parser(std::string_view text) : rest_{text} {}

    std::optional<Stamp> stamp() {
        bool const is_read =
            at_time() ? time() && (skip(" ,"), digits_ahead() == 0 || date()) : date() && time_after_date();
        return is_read && ending() ? std::optional{stamp_} : std::nullopt;
    }

    std::optional<int> whole_offset() {
        auto const minutes = offset();
        return rest_.empty() ? minutes : std::nullopt;
    }

private:
    std::size_t digits_ahead() const {
        return static_cast<std::size_t>(std::ranges::find_if_not(rest_, is_digit) - rest_.begin());
    }

    int number(std::size_t digits) {
        int value = 0;
        for (char const digit : rest_.substr(0, digits))
            value = 10 * value + (digit - '0');
        rest_.remove_prefix(digits);
        return value;
    }

    std::string word_ahead() const {
        return lower_case(rest_.substr(
            0, static_cast<std::size_t>(std::ranges::find_if_not(rest_, is_letter) - rest_.begin())));
    }

    bool take(std::string_view letters) {
        bool const is_there = !rest_.empty() && letters.find(rest_.front()) != std::string_view::npos;
        rest_.remove_prefix(is_there ? 1 : 0);
        return is_there;
    }

    bool take_word(std::string_view spaced_words) {
        if (rest_.empty() || !is_letter(rest_.front()))
            return false;
        std::string const word = word_ahead();
        bool const is_there = is_one_of(word, spaced_words);
        rest_.remove_prefix(is_there ? word.size() : 0);
        return is_there;
    }

    void skip(std::string_view letters) {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(letters), rest_.size()));
    }

    bool at_time() const {
        std::size_t const digits = digits_ahead();
        return digits >= 1 && digits <= 2 && rest_.substr(digits).starts_with(':');
    }

    bool compact_date() {
        stamp_.date = {number(4), number(2), number(2)};
        stamp_.order = DateOrder::ymd;
        take(":T_ -");
        skip(" ");
        if (at_time())
            return time();
        std::size_t const digits = digits_ahead();
        if (digits != 2 && digits != 4 && digits != 6)
            return false;
        int const hour = number(2), minute = digits > 2 ? number(2) : 0;
        return set_time(hour, minute, digits > 4 ? number(2) : 0);
    }

    bool date() {
        stamp_.has_date = true;
        if (digits_ahead() >= 8)
            return compact_date();
        std::optional<std::size_t> month_name, long_year;
        bool const is_dotted = rest_.substr(digits_ahead()).starts_with('.');
        std::size_t parts = 0;
        for (; parts < 3 && !rest_.empty() && !at_time(); ++parts) {
            if (std::size_t const digits = digits_ahead(); digits == 1 || digits == 2 || digits == 4) {
                long_year = digits == 4 ? parts : long_year;
                stamp_.date.at(parts) = number(digits);
                take_word(" st nd rd th ");
            } else if (auto const month = month_named(word_ahead()); month && !month_name) {
                rest_.remove_prefix(word_ahead().size());
                month_name = parts;
                stamp_.date.at(parts) = *month;
            } else {
                return false;
            }
            skip(parts < 2 ? "-/., " : ".");
        }
        stamp_.has_year = parts == 3;
        if (long_year == 1U || month_name == 2U ||
            (!stamp_.has_year && (parts < 2 || long_year || !at_time())))
            return false;
        if (long_year == 0U)
            stamp_.order = DateOrder::ymd;
        else if (month_name || is_dotted)
            stamp_.order = month_name == 0U ? DateOrder::mdy : DateOrder::dmy;
        return true;
    }

    bool time_after_date() {
        if (stamp_.second_of_day || rest_.empty())
            return true;
        skip("T_, -");
        return time();
    }

    bool time() {
        std::size_t const digits = digits_ahead();
        if (digits < 1 || digits > 2)
            return false;
        int hour = number(digits), minute = 0, second = 0;
        if (take(":.h")) {
            if (digits_ahead() != 2)
                return false;
            minute = number(2);
            if (take(":.") && digits_ahead() == 2)
                second = number(2);
            if (take(".,"))
                skip("0123456789");
        }
        skip(" ");
        if (bool const is_morning = take_word(" am "); is_morning || take_word(" pm ")) {
            if (hour > 12)
                return false;
            hour = hour % 12 + (is_morning ? 0 : 12);
        }
        take_word(" uhr h ");
        return set_time(hour, minute, second);
    }

    bool set_time(int hour, int minute, int second) {
        stamp_.second_of_day = 3600 * hour + 60 * minute + second;
        return minute < 60 && second <= 60 && stamp_.second_of_day <= 86400;
    }

    std::optional<int> offset() {
        constexpr auto zones = std::to_array<std::pair<std::string_view, int>>({{" wet ", 0},
                                                                                {" cet mez bst west ", 1},
                                                                                {" cest mesz eet ", 2},
                                                                                {" eest ", 3},
                                                                                {" edt ", -4},
                                                                                {" est cdt ", -5},
                                                                                {" cst mdt ", -6},
                                                                                {" mst pdt ", -7},
                                                                                {" pst ", -8},
                                                                                {" aest ", 10},
                                                                                {" aedt ", 11}});
        bool const is_utc = take_word(" z utc gmt ");
        for (auto const& [names, hours] : zones)
            if (take_word(names))
                return 60 * hours;
        int const sign = take("+") ? 1 : (take("-") ? -1 : 0);
        std::size_t const digits = digits_ahead();
        if (sign == 0 || digits == 0 || digits == 3 || digits > 4)
            return is_utc && sign == 0 ? std::optional{0} : std::nullopt;
        int const hours = number(std::min<std::size_t>(digits, 2));
        take(":");
        int const minutes = digits_ahead() == 2 ? number(2) : 0;
        return hours <= 24 && minutes < 60 ? std::optional{sign * (60 * hours + minutes)} : std::nullopt;
    }

    bool ending() {
        skip(" ");
        // Such as "(CEST)", which exports add only around a change of clocks.
        if (rest_.starts_with('(') && rest_.find(')') != std::string_view::npos)
            rest_.remove_prefix(rest_.find(')') + 1);
        skip(" ");
        if (rest_.empty())
            return true;
        stamp_.is_range =
            rest_.starts_with("- ") || (rest_.starts_with('-') && !stamp_.has_date) || take_word(" to bis ");
        if (stamp_.is_range)
            return stamp_.second_of_day.has_value();
        stamp_.utc_offset_min = offset();
        skip(" ");
        return stamp_.utc_offset_min && (rest_.empty() || rest_.starts_with('[') || rest_.starts_with('('));
    }

    std::string_view rest_;
    Stamp stamp_;
};

/// The whole text comes first, since "mar" is both March and a Tuesday.
std::optional<Stamp> stamp_after_any_weekday(std::string_view text) {
    if (auto stamp = Parser{text}.stamp(); stamp || text.empty() || !is_letter(text.front()))
        return stamp;
    std::size_t const end = text.find_first_of(" ,."), next = text.find_first_not_of(" ,.", end);
    auto const stamp = next == std::string_view::npos ? std::nullopt : Parser{text.substr(next)}.stamp();
    return stamp && is_weekday(text.substr(0, end)) ? stamp : std::nullopt;
}

} // namespace

std::optional<std::int64_t> Stamp::midnight(DateOrder fallback) const {
    auto [year, month, day] = date;
    if (DateOrder const used = order.value_or(fallback); used != DateOrder::ymd) {
        year = date[2];
        month = date[used == DateOrder::dmy ? 1 : 0];
        day = date[used == DateOrder::dmy ? 0 : 1];
    }
    year += year < 70 ? 2000 : (year < 100 ? 1900 : 0);
    return year < 1800 || year > 2200 ? std::nullopt
                                      : midnight_of(has_year ? year : typical_year, month, day);
}

std::optional<Stamp> parse_stamp(std::string_view text) {
    if (text.size() > 100)
        return std::nullopt;
    if (is_ascii(text))
        return stamp_after_any_weekday(text);
    std::string plain = plain_forms(text);
    for (auto const& [sign, mark] :
         {std::pair<std::string_view, char const*>{"年", "-"}, {"月", "-"}, {"日", " "}})
        if (std::size_t const at = plain.find(sign); at != std::string::npos)
            plain.replace(at, sign.size(), mark);
    return stamp_after_any_weekday(trimmed(plain));
}

std::optional<int> parse_utc_offset(std::string_view text) {
    return Parser{text}.whole_offset();
}

} // namespace islet
