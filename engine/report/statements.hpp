#pragma once

#include "report/compliance.hpp"

// What a report says of a run in words.
namespace islet {

/// Something that a reader must know before trusting the figures.
struct Caveat {
    Severity severity = Severity::warning;
    std::string title, text;
};

std::vector<Caveat> caveats_of(ReportedRun const& run, Compliance const& compliance);

/// What was studied, what costs most, and whether the limits hold.
std::vector<std::string> summary_of(ReportedRun const& run, Compliance const& compliance);

/// What the compliance table leaves out.
std::string compliance_scope(ReportedRun const& run, Compliance const& compliance);

std::vector<std::string> method_of(ReportedRun const& run);

Table provenance_of(ReportedRun const& run, std::string const& version);

} // namespace islet
