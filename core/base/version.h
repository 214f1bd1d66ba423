#ifndef VANE_CORE_BASE_VERSION_H_
#define VANE_CORE_BASE_VERSION_H_

#include <string>

namespace vane {

// The project's version, as MAJOR.MINOR.PATCH. It is a function, so that a new
// version recompiles one file.
std::string Version();

}  // namespace vane

#endif  // VANE_CORE_BASE_VERSION_H_
