#ifndef VANE_SERVER_SERVER_H_
#define VANE_SERVER_SERVER_H_

#include "absl/status/status.h"
#include "server/ops/config.h"

namespace vane {

// Serves until SIGTERM or SIGINT, or until the journal breaks. Call it before
// any other thread exists.
absl::Status Serve(const Config& config);

}  // namespace vane

#endif  // VANE_SERVER_SERVER_H_
