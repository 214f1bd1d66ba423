#ifndef VANE_CLIENT_CLI_FILTER_FLAGS_H_
#define VANE_CLIENT_CLI_FILTER_FLAGS_H_

#include <CLI/CLI.hpp>

#include "core/edges/edge_filter.h"

namespace vane {

// Adds --since, --until, --min-weight, --max-weight and --min-count. `filter`
// must outlive the parse.
void AddFilterFlags(CLI::App& app, EdgeFilter* filter);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_FILTER_FLAGS_H_
