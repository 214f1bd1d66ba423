#include "core/base/version.h"

namespace vane {

std::string Version() { return VANE_VERSION; }

}  // namespace vane
