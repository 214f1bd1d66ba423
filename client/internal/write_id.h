#ifndef VANE_CLIENT_INTERNAL_WRITE_ID_H_
#define VANE_CLIENT_INTERNAL_WRITE_ID_H_

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>

#include "client/internal/cluster.h"

namespace vane {

// Numbers the requests of one writer and their tries, so that a shard applies
// each request once. A retry must send the same request, whole.
class WriteNumbers {
 public:
  // What all the tries of one request share.
  struct Ticket {
    uint64_t request = 0;
    std::optional<uint64_t> known_revision;  // Set by the first try.
  };

  explicit WriteNumbers(Cluster* cluster)
      : cluster_(*cluster), last_(cluster->BorrowWriteId()) {}
  WriteNumbers(const WriteNumbers&) = delete;
  WriteNumbers& operator=(const WriteNumbers&) = delete;
  ~WriteNumbers() { cluster_.ReturnWriteId(last_); }

  Ticket NewRequest() {
    last_.set_request(last_.request() + 1);
    return {last_.request()};
  }

  // Fills `id` for the next try of a request to `shard`. `oldest` is the
  // earliest request whose answer is still awaited.
  void NextTry(Ticket& ticket, const Ticket& oldest, uint32_t shard,
               v1::WriteId* id) {
    // Requests that were never sent have used numbers too.
    last_.set_sequence(std::max(last_.sequence() + 1, ticket.request));
    id->set_writer(last_.writer());
    id->set_sequence(last_.sequence());
    id->set_request(ticket.request);
    id->set_answered(oldest.request - 1);
    id->set_first_try(!ticket.known_revision);
    if (!ticket.known_revision) ticket.known_revision = cluster_.Reached(shard);
    id->set_known_revision(*ticket.known_revision);
  }

 private:
  Cluster& cluster_;
  v1::WriteId last_;
};

// Cluster::Try() for a write under the cluster's WriteKey. Fills `id` before
// each attempt.
absl::Status TryKeyedWrite(
    Cluster& cluster, uint32_t shard, ApiLevel level, v1::WriteId* id,
    const std::function<absl::Status(const Target&, absl::Duration)>& attempt);

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_WRITE_ID_H_
