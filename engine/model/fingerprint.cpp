#include "model/fingerprint.hpp"

#include "model/schema.hpp"

#include <fmt/format.h>

#include <bit>
#include <cstdint>

namespace islet {
namespace {

/// FNV-1a, which gives the same digits on every platform.
class Hash {
public:
    void add(std::string_view text) {
        for (char const letter : text)
            mix(static_cast<unsigned char>(letter));
        mix(0xFF);
    }

    void add_number(double number) {
        auto bits = std::bit_cast<std::uint64_t>(number + 0.0); // -0 becomes 0
        for (int byte = 0; byte < 8; ++byte, bits >>= 8U)
            mix(bits & 0xFFU);
    }

    void add(std::string_view key, Value const& value) {
        add(key);
        mix(value.index());
        if (auto const* flag = std::get_if<bool>(&value))
            mix(*flag ? 1 : 0);
        else if (auto const* number = std::get_if<double>(&value))
            add_number(*number);
        else if (auto const* text = std::get_if<std::string>(&value))
            add(*text);
        else if (auto const* numbers = std::get_if<std::vector<double>>(&value))
            std::ranges::for_each(*numbers, [this](double each) { add_number(each); });
        else if (auto const* records = std::get_if<Records>(&value))
            std::ranges::for_each(*records, [this](Record const& record) { add_row(record); });
    }

    void add(std::string_view list, Fields const& fields, Element const& element) {
        add(list);
        for (auto const& field : fields)
            if (field.affects_results && (list != "studies" || field.key != "id"))
                if (Value const value = field.get(element); value != field.default_value)
                    add(field.key, value);
    }

    std::string digits() const { return fmt::format("{:016x}", state_); }

private:
    void add_row(Record const& record) {
        for (auto const& [column, cell] : record)
            add(column, cell_of(record, column));
        // An element's name tells one row from the next; other rows need a mark.
        if (!record.contains("element"))
            mix(0xFE);
    }

    void mix(std::uint64_t byte) { state_ = (state_ ^ byte) * 0x100000001b3U; }

    std::uint64_t state_ = 0xcbf29ce484222325U;
};

} // namespace

std::string fingerprint(Project const& project, Study const& study, Fields const& study_fields) {
    Hash hash;
    hash.add("", project_list().fields, project.info);
    for (auto const& list : element_lists())
        if (list.key != "studies" && std::ranges::any_of(list.fields, &Field::affects_results))
            for (std::size_t index = 0; index < list.size(project); ++index)
                hash.add(list.key, list.fields, list.at(project, index));
    hash.add("studies", study_fields, study);
    return hash.digits();
}

} // namespace islet
