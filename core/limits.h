#ifndef VANE_CORE_LIMITS_H_
#define VANE_CORE_LIMITS_H_

#include <cstddef>
#include <cstdint>

// The limits of the API, which clients and servers share.
namespace vane {

// Pairs in one batch.
inline constexpr size_t kMaxBatch = 65536;
// One gRPC message, in either direction. A full batch takes a little over 1
// MiB.
inline constexpr size_t kMaxMessageBytes = size_t{4} << 20;

// A vertex's name, and all the names of one batch or of one answer.
inline constexpr size_t kMaxNameBytes = 1024;
inline constexpr size_t kMaxBatchNameBytes = size_t{2} << 20;

// Named graphs on one server, and the name of one.
inline constexpr size_t kMaxGraphs = 1024;
inline constexpr size_t kMaxGraphNameBytes = 64;
// What the default graph is called where it needs a name.
inline constexpr char kDefaultGraph[] = "default";

// An edge's time, in microseconds since 1970, lies in the years 1 to 9999.
inline constexpr int64_t kMinTime = -62'135'596'800'000'000;
inline constexpr int64_t kMaxTime = 253'402'300'799'999'999;
// A thousand years.
inline constexpr int64_t kMaxTtl = int64_t{365'250} * 86'400'000'000;

// How long a tombstone stays, unless its graph says otherwise: a day.
inline constexpr int64_t kDefaultGrace = 86'400'000'000;

// One request of transactions: its conditions and writes, the graphs that they
// name, and the edges that its conditions about paths may look at.
inline constexpr size_t kMaxTransactionItems = 4096;
inline constexpr size_t kMaxTransactionGraphs = 64;
inline constexpr uint64_t kMaxTransactionWork = uint64_t{1} << 18;

inline constexpr size_t kDefaultPageSize = 1000;
inline constexpr size_t kMaxPageSize = 65536;
// Neighbours of the smaller side that one CommonNeighbors call looks at.
inline constexpr size_t kMaxCommonCandidates = 131072;

// The edges that one local question may look at.
inline constexpr uint64_t kMaxQuestionWork = uint64_t{1} << 23;
inline constexpr uint32_t kDefaultMaxHops = 6;
inline constexpr uint32_t kDefaultSuggestions = 10;
inline constexpr uint32_t kMaxSuggestions = 65536;
inline constexpr uint32_t kMaxDenseGroups = 1000;

// One graph, with room to spare in its 32-bit indices and offsets.
inline constexpr uint64_t kMaxVertices = 2'000'000'000;
inline constexpr uint64_t kMaxEdges = 4'000'000'000;

inline constexpr uint32_t kMaxShards = 4096;

}  // namespace vane

#endif  // VANE_CORE_LIMITS_H_
