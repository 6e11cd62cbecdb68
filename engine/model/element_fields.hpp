#pragma once

#include "model/field.hpp"

// The field tables. Reach them through schema.hpp.
namespace islet::tables {

Fields project();
Fields bus();
Fields line();
Fields conductor();
Fields transformer();
Fields shunt();
Fields grid();
Fields load();
Fields generator();
Fields renewable();
Fields battery();
Fields soft_open_point();
Fields converter();
Fields compensator();
Fields microgrid();
Fields road_node();
Fields road();
Fields truck();
Fields site();
Fields equipment_type();
Fields profile();
Fields site_plan();
Fields annotation();
Fields study();

} // namespace islet::tables
