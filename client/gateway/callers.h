#ifndef VANE_CLIENT_GATEWAY_CALLERS_H_
#define VANE_CLIENT_GATEWAY_CALLERS_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "client/client.h"

namespace vane::gateway {

// All that the gateway keeps for one token. Nothing in it serves another.
// Thread-safe.
class Caller {
 public:
  Caller(Client client, uint32_t shards)
      : client_(std::move(client)), shards_(shards) {}

  const Client& client() const { return client_; }
  uint32_t shards() const { return shards_; }

  // Whether a graph's ids were names when the caller last asked. Another graph
  // may have taken its name since.
  std::optional<bool> HadTextIds(absl::string_view graph) const;
  void NoteTextIds(absl::string_view graph, bool text_ids);

 private:
  const Client client_;
  const uint32_t shards_;
  mutable absl::Mutex mutex_;
  absl::flat_hash_map<std::string, bool> text_ids_;
};

// The most recent callers, by token. Thread-safe.
class Callers {
 public:
  // The token of `options` is never used.
  explicit Callers(ClientOptions options) : options_(std::move(options)) {}

  // A new token is first shown to a server, so that bad ones displace no one.
  absl::StatusOr<std::shared_ptr<Caller>> Find(const std::string& token);
  void Forget(const std::string& token);

 private:
  struct Entry {
    std::shared_ptr<Caller> caller;
    uint64_t last_use = 0;
  };

  const ClientOptions options_;
  absl::Mutex mutex_;
  absl::flat_hash_map<std::string, Entry> by_token_;
  uint64_t uses_ = 0;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_CALLERS_H_
