// Alone in its object file, so that the simulation can link a seeded one.

#include <random>

#include "core/base/process.h"

namespace vane {

uint64_t RandomId() {
  std::random_device device;
  return uint64_t{device()} << 32 | device();
}

}  // namespace vane
