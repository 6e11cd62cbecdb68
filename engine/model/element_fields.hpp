#pragma once

#include "model/field.hpp"

// The field tables. Reach them through schema.hpp.
namespace islet::tables {

Fields project();
Fields bus();
Fields line();
Fields transformer();
Fields shunt();
Fields grid();
Fields load();
Fields generator();
Fields renewable();
Fields battery();
Fields profile();
Fields study();

} // namespace islet::tables
