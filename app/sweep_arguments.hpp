#pragma once

#include "app/console.hpp"

namespace islet::app {

/// The shard asked for, and the points and designs that the project's stored runs and the named files have
/// already.
RunControl earlier_work(Arguments const& arguments, OpenedFile const& file, Study const& study);

/// Makes the project that of the point asked for, and returns the study to run on it.
Study go_to_point(Arguments const& arguments, Project& project, Study const& sweep);

} // namespace islet::app
