#ifndef VANE_CORE_BASE_PROCESS_H_
#define VANE_CORE_BASE_PROCESS_H_

#include <cstdint>

namespace vane {

// 64 bits from the system's source of randomness.
uint64_t RandomId();

double ResidentBytes();

// Process-wide settings for a program that streams through gRPC. Call it first
// in main; the libraries never do.
void TuneProcess();

}  // namespace vane

#endif  // VANE_CORE_BASE_PROCESS_H_
