#include "client/gateway/callers.h"

#include <algorithm>

#include "client/gateway/limits.h"
#include "core/base/status_macros.h"
#include "core/limits.h"

namespace vane::gateway {

std::optional<bool> Caller::HadTextIds(absl::string_view graph) const {
  absl::MutexLock lock(&mutex_);
  const auto found = text_ids_.find(graph);
  return found == text_ids_.end() ? std::nullopt : std::optional(found->second);
}

void Caller::NoteTextIds(absl::string_view graph, bool text_ids) {
  absl::MutexLock lock(&mutex_);
  // More names than a server has graphs means that some have been dropped.
  if (text_ids_.size() > kMaxGraphs) text_ids_.clear();
  text_ids_[graph] = text_ids;
}

absl::StatusOr<std::shared_ptr<Caller>> Callers::Find(
    const std::string& token) {
  {
    absl::MutexLock lock(&mutex_);
    if (const auto found = by_token_.find(token); found != by_token_.end()) {
      found->second.last_use = ++uses_;
      return found->second.caller;
    }
  }
  ClientOptions options = options_;
  options.token = token;
  VANE_ASSIGN_OR_RETURN(Client client, Client::Create(std::move(options)));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, client.ShardCount());
  const auto caller = std::make_shared<Caller>(std::move(client), shards);

  std::shared_ptr<Caller> displaced;  // Its connections close after the unlock.
  absl::MutexLock lock(&mutex_);
  if (by_token_.size() == kMaxCallers && !by_token_.contains(token)) {
    const auto oldest = std::min_element(
        by_token_.begin(), by_token_.end(), [](const auto& a, const auto& b) {
          return a.second.last_use < b.second.last_use;
        });
    displaced = std::move(oldest->second.caller);
    by_token_.erase(oldest);
  }
  return by_token_.try_emplace(token, Entry{caller, ++uses_})
      .first->second.caller;
}

void Callers::Forget(const std::string& token) {
  absl::MutexLock lock(&mutex_);
  by_token_.erase(token);
}

}  // namespace vane::gateway
