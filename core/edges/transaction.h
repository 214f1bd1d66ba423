#ifndef VANE_CORE_EDGES_TRANSACTION_H_
#define VANE_CORE_EDGES_TRANSACTION_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/edges/edges.h"

// Conditions and writes over several graphs, all or nothing. writes.proto says
// what each field means. An id is a name, or a number in decimal, and an empty
// graph name means the default graph.

namespace vane {

struct Condition {
  bool operator==(const Condition&) const = default;

  std::string graph;
  std::string u;
  std::string v;
  std::optional<bool> present;
  std::optional<Micros> time;
  std::optional<double> weight;
  std::optional<uint64_t> degree_below;
  bool incoming = false;
  std::optional<bool> path;
  uint32_t max_hops = 0;
};

struct EdgeWrite {
  bool operator==(const EdgeWrite&) const = default;

  std::string graph;
  std::string u;
  std::string v;
  bool remove = false;
  std::optional<Micros> time;
  std::optional<double> weight;
};

struct Transaction {
  bool operator==(const Transaction&) const = default;

  std::vector<Condition> require;
  std::vector<EdgeWrite> writes;
};

struct TransactionResult {
  bool operator==(const TransactionResult&) const = default;
  bool applied() const { return error.ok() && !failed; }

  // The position of the first condition that did not hold.
  std::optional<uint32_t> failed;
  std::vector<Outcome> outcomes;  // Of each write, if it was applied.
  absl::Status error;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_TRANSACTION_H_
