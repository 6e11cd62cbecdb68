#pragma once

#include "model/problem.hpp"

namespace islet {

/// A file can be read in more than one way, and a setting has to say which. The studio asks for that setting;
/// the command line names its flag.
class AmbiguousInput : public InputError {
public:
    /// `key` is the setting's, and `examples` are values that would settle it. For a flag, the one example is
    /// its opposite.
    template <class... Values>
    AmbiguousInput(std::string const& key, std::vector<std::string> const& examples,
                   fmt::format_string<Values...> cause, Values&&... values)
        : AmbiguousInput{fmt::format(cause, std::forward<Values>(values)...), key, &examples} {}

    std::string const& key() const { return key_; }
    /// Says nothing of flags.
    std::string const& cause() const { return cause_; }
    std::vector<std::string> const& examples() const { return examples_; }

private:
    AmbiguousInput(std::string cause, std::string key, std::vector<std::string> const* examples);

    std::string key_, cause_;
    std::vector<std::string> examples_;
};

/// "--file-step" for "file_step_min".
std::string flag_of(std::string key);

} // namespace islet
