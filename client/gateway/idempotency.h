#ifndef VANE_CLIENT_GATEWAY_IDEMPOTENCY_H_
#define VANE_CLIENT_GATEWAY_IDEMPOTENCY_H_

#include <openssl/types.h>

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/synchronization/mutex.h"
#include "client/gateway/callers.h"

// Writes with an Idempotency-Key. Two things make such a write count once. This
// gateway keeps its answer, and gives that to a repeat. And the write goes to
// the servers under a WriteKey that any gateway derives alike, so they know a
// repeat that comes by another way, or whose first answer was lost.
namespace vane::gateway {

// SHA-256, so that no one can make a key that passes for another caller's.
class Digest {
 public:
  Digest();
  // Bytes, however they are cut up.
  void Append(absl::string_view bytes);
  // A text that does not run together with the next.
  void AddField(absl::string_view text);
  std::string Finish();

 private:
  std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> state_;
};

// A successful response.
struct Answer {
  int status = 200;
  std::string body;
  bool replayed = false;
};

// Thread-safe.
class KeyedWrites {
 public:
  using Write = std::function<absl::StatusOr<Answer>(const WriteKey&)>;

  // Runs `write` unless it has succeeded before. `key` is a digest of the token
  // and the Idempotency-Key, and `request` one of what is asked. If the same is
  // under way, this waits up to `patience` for it. A refusal frees the key for
  // another request only if the write is `atomic`, and so changed nothing.
  absl::StatusOr<Answer> Run(const Caller& caller, const std::string& key,
                             const std::string& request, bool atomic,
                             absl::Duration patience, const Write& write);

 private:
  struct Record {
    std::string request;  // Empty if no try can have changed anything.
    std::vector<uint64_t> first_sent_after;
    bool running = false;
    std::optional<Answer> answer;
    bool dropped = false;  // It has left `records_`.
  };

  std::shared_ptr<Record> RecordOf(const std::string& key);
  void DropOldest();

  absl::Mutex mutex_;
  absl::flat_hash_map<std::string, std::shared_ptr<Record>> records_;
  std::deque<std::string> keys_;  // The oldest is first.
  size_t answer_bytes_ = 0;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_IDEMPOTENCY_H_
