#ifndef VANE_CLIENT_CLI_ID_LINES_H_
#define VANE_CLIENT_CLI_ID_LINES_H_

#include <functional>
#include <optional>

#include "client/cli/session.h"

namespace vane {

// Reads one id a line from stdin, as other commands print them, and passes each
// to `take`. In a bipartite graph "source" or "target" may follow the id, and
// `target` tells which did.
absl::Status ReadIdLines(
    Session& session,
    const std::function<absl::Status(Vertex, std::optional<bool> target)>&
        take);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_ID_LINES_H_
