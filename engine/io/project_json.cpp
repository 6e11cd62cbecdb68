#include "io/project_json.hpp"

#include "io/catalogue.hpp"
#include "io/encoding.hpp"
#include "io/value_json.hpp"
#include "model/conductors.hpp"
#include "model/limits.hpp"
#include "model/text.hpp"
#include "studies/study_kind.hpp"

#include <fmt/format.h>
#include <set>

namespace islet {
namespace {

constexpr std::size_t most_problems = 200;

std::vector<std::string> members_of(Fields const& fields, Element const& element) {
    std::vector<std::string> members;
    for (auto const& field : fields)
        if (Value const value = field.get(element);
            (field.required || value != field.default_value) && !field.is_derived_in(element))
            members.push_back(fmt::format("\"{}\": {}", field.key, value_json(value)));
    return members;
}

class Reader {
public:
    explicit Reader(Problems& problems) : problems_{problems} {}

    Project read(Json const& root) {
        require_format(root);
        std::vector<std::string> known = keys_of(project_list().fields);
        for (auto const& list : element_lists())
            known.push_back(list.key);
        for (auto const& [key, json] : root.items()) {
            if (auto const* list = find_list(key))
                read_list(*list, json);
            else if (auto const* field = find_field(project_list().fields, key))
                read_field({}, *field, json, project_.info);
            else if (key != "format")
                report({}, key, "This key is not known." + remedy_for(key, known));
        }
        match_accents();
        settle_conductors(project_);
        return std::move(project_);
    }

private:
    static void require_format(Json const& root) {
        if (!root.is_object() || !root.contains("format"))
            throw InputError{"This is not an Islet project: it must be a JSON object with \"format\": 1."};
        Json const& format = root["format"];
        if (format.is_number() && format > project_format)
            throw InputError{"It has format {}, from a newer Islet; this one reads format {}. Update Islet.",
                             format.dump(), project_format};
        if (format != project_format)
            throw InputError{"Its format is not known. Write \"format\": {}, with the number not in quotes.",
                             project_format};
    }

    /// An é is one character or two, depending on where it was typed. A reference takes its target's
    /// spelling.
    void match_accents() {
        std::map<std::string, std::set<std::string>> spellings;
        for (auto const& list : element_lists())
            for (auto const& id : list.ids(project_))
                if (!is_ascii(id))
                    spellings[composed(id)].insert(id);
        for (auto const& list : element_lists()) {
            for (std::size_t index = 0;
                 index < list.size(project_) && !spellings.empty() && list.placement != Placement::not_drawn;
                 ++index) {
                auto const element = list.clone(list.at(project_, index));
                for (auto const& field : list.fields) {
                    Value const value = field.get(*element);
                    auto const* id = field.type == FieldType::reference || field.type == FieldType::varying
                                         ? std::get_if<std::string>(&value)
                                         : nullptr;
                    if (auto const found = id ? spellings.find(composed(*id)) : spellings.end();
                        found != spellings.end() && found->second.size() == 1)
                        field.set(*element, *found->second.begin());
                }
                list.replace(project_, index, *element);
            }
        }
    }

    static std::string remedy_for(std::string const& key, std::vector<std::string> const& known) {
        std::string const nearest = suggestion(key, known);
        return nearest.empty() ? " Use one of " + listed(known, known.size(), "or") + "." : nearest;
    }

    void report(ElementRef const& element, std::string const& field, std::string text) {
        if (problems_.size() == most_problems) {
            problems_.push_back({.text = "There are more problems; mend these first."});
            throw InputError{problems_};
        }
        problems_.push_back(error_in(element, field, std::move(text)));
    }

    void read_field(ElementRef const& where, Field const& field, Json const& json, Element& element) {
        if (json.is_null() && !field.required)
            return;
        auto value = to_value(json, field.type);
        if (!value && json.is_array() && field.type == FieldType::numbers) {
            auto const position = std::ranges::find_if_not(json, &Json::is_number) - json.begin();
            report(where, field.key,
                   fmt::format("Value {} is not a number. Fill it in, without quotes.", position + 1));
        } else if (auto fault = type_fault(field, value.value_or(std::vector<double>{})); fault || !value) {
            report(where, field.key, fault.value_or("Give a list of numbers."));
        } else {
            field.set(element, std::move(*value));
        }
    }

    void read_list(ElementList const& list, Json const& json) {
        if (json.is_null())
            return;
        if (!json.is_array() || !std::ranges::all_of(json, &Json::is_object)) {
            report({}, list.key, R"(Give a list of objects, such as [{"id": "a", …}].)");
            return;
        }
        if (list.key == "buses")
            limits::require_buses(json.size());
        for (auto const& item : json)
            read_element(list, item);
    }

    void read_element(ElementList const& list, Json const& json) {
        std::size_t const position = list.size(project_);
        auto const id = json.find("id");
        ElementRef const where{list.key, id != json.end() && id->is_string()
                                             ? id->get<std::string>()
                                             : fmt::format("#{}", position + 1)};
        auto const element = list.blank();
        element->id = where.id;
        bool has_unknown_kind = false;
        if (auto const kind = json.find("kind");
            list.key == "studies" && kind != json.end() && kind->is_string()) {
            static_cast<Study&>(*element).kind = *kind;
            has_unknown_kind = !find_study_kind(kind->get<std::string>());
        }

        Fields const& fields = fields_of(list.key, *element);
        std::string suggested;
        for (auto const& [key, value] : json.items()) {
            if (auto const* field = find_field(fields, key)) {
                read_field(where, *field, value, *element);
            } else if (!has_unknown_kind) {
                suggested += suggestion(key, keys_of(fields));
                report(where, key, "This key is not known." + remedy_for(key, keys_of(fields)));
            }
        }
        if (has_unknown_kind)
            report(where, "kind", unknown_kind_text(static_cast<Study&>(*element).kind));
        for (auto const& field : fields)
            if (field.is_derived_in(*element) && json.contains(field.key) && !json[field.key].is_null())
                report(where, field.key, derived_text);
            else if (field.required && !field.is_derived_in(*element) && !json.contains(field.key) &&
                     suggested.find("'" + field.key + "'") == std::string::npos)
                report(where, field.key, "It is missing; add it. " + field.help);
        list.insert(project_, position, *element);
    }

    Problems& problems_;
    Project project_;
};

} // namespace

Project read_project_json(std::string_view text, Problems& problems) {
    return Reader{problems}.read(parse_json(text));
}

Project read_project_json(std::string_view text) {
    Problems problems;
    Project project = read_project_json(text, problems);
    if (!problems.empty())
        throw InputError{std::move(problems)};
    return project;
}

std::string write_project_json(Project const& project) {
    std::string text = fmt::format("{{\n \"format\": {}", project_format);
    for (auto const& member : members_of(project_list().fields, project.info))
        text += ",\n " + member;
    for (auto const& list : element_lists()) {
        std::size_t const size = list.size(project);
        for (std::size_t index = 0; index < size; ++index) {
            Element const& element = list.at(project, index);
            text += index == 0 ? fmt::format(",\n \"{}\": [\n", list.key) : ",\n";
            text +=
                fmt::format("  {{{}}}", fmt::join(members_of(fields_of(list.key, element), element), ", "));
        }
        text += size > 0 ? "\n ]" : "";
    }
    return text + "\n}\n";
}

} // namespace islet
