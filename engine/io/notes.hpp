#pragma once

#include "model/project.hpp"
#include "model/text.hpp"

namespace islet {

/// What an importer assumed or could not carry over, as sentences.
using Notes = std::vector<std::string>;

/// What an import makes of one column of a file.
struct ColumnUse {
    std::string heading, example;
    /// Empty if it is not used.
    std::string use;
};
using ColumnUses = std::vector<ColumnUse>;

struct ImportedNetwork {
    Project project;
    Notes notes;
    ColumnUses columns;
};

/// Gathers remarks that hold for many elements, so that each is made once.
class NoteList {
public:
    void add(std::string const& what, std::string const& who = {}) { notes_[what].push_back(who); }

    Notes lines() const {
        Notes all;
        all.reserve(notes_.size());
        for (auto const& [what, who] : notes_)
            all.push_back(what + (who.front().empty() ? "." : ": " + listed(who, 8) + "."));
        return all;
    }

private:
    std::map<std::string, std::vector<std::string>> notes_;
};

inline void append(Notes& notes, Notes const& more) {
    notes.insert(notes.end(), more.begin(), more.end());
}

} // namespace islet
