#include "client/gateway/idempotency.h"

#include <openssl/evp.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/limits.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"

namespace vane::gateway {
namespace {

// The request is part of it, so a key that is used for another write at another
// gateway cannot make the servers pass over that write.
uint64_t WriterOf(const std::string& key, const std::string& request) {
  Digest digest;
  digest.AddField(key);
  digest.AddField(request);
  uint64_t writer = 0;
  for (const uint8_t byte : digest.Finish().substr(0, sizeof(writer)))
    writer = writer << 8 | byte;
  return writer | 1;
}

}  // namespace

Digest::Digest() : state_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  VANE_CHECK(EVP_DigestInit_ex(state_.get(), EVP_sha256(), nullptr) == 1);
}

void Digest::Append(absl::string_view bytes) {
  EVP_DigestUpdate(state_.get(), bytes.data(), bytes.size());
}

void Digest::AddField(absl::string_view text) {
  Append(absl::StrCat(text.size(), ":"));
  Append(text);
}

std::string Digest::Finish() {
  unsigned char bytes[EVP_MAX_MD_SIZE];
  unsigned int size = 0;
  EVP_DigestFinal_ex(state_.get(), bytes, &size);
  return {bytes, bytes + size};
}

absl::StatusOr<Answer> KeyedWrites::Run(const Caller& caller,
                                        const std::string& key,
                                        const std::string& request, bool atomic,
                                        absl::Duration patience,
                                        const Write& write) {
  WriteKey write_key = {WriterOf(key, request)};
  std::shared_ptr<Record> record;
  std::optional<Answer> kept;
  {
    absl::MutexLock lock(&mutex_);
    record = RecordOf(key);
    const auto at_rest = [&] { return !record->running; };
    if (!mutex_.AwaitWithTimeout(absl::Condition(&at_rest), patience))
      return Refuse(Refusal::kGatewayBusy,
                    "a request with this Idempotency-Key is still under way");
    if (record->request.empty()) {
      record->request = request;
      record->first_sent_after.clear();
      for (uint32_t shard = 0; shard < caller.shards(); ++shard)
        record->first_sent_after.push_back(caller.client().revision(shard));
    } else if (record->request == request) {
      write_key.sent_after = record->first_sent_after;
    } else {
      return Refuse(Refusal::kKeyReused,
                    "this Idempotency-Key has been used for another request");
    }
    kept = record->answer;
    record->running = !kept;
  }
  if (kept) {
    // The token may have been revoked since.
    VANE_RETURN_IF_ERROR(caller.client().ListGraphs().status());
    kept->replayed = true;
    return *std::move(kept);
  }

  absl::StatusOr<Answer> answer = write(write_key);
  absl::MutexLock lock(&mutex_);
  record->running = false;
  if (answer.ok()) {
    record->answer = *answer;
    if (!record->dropped) answer_bytes_ += answer->body.size();
    while (answer_bytes_ > kMaxKeptAnswerBytes) DropOldest();
  } else if (atomic && !write_key.sent_after &&
             HttpStatusOf(answer.status()) < 500) {
    record->request.clear();  // A mended request may use the key again.
  }
  return answer;
}

std::shared_ptr<KeyedWrites::Record> KeyedWrites::RecordOf(
    const std::string& key) {
  if (const auto found = records_.find(key); found != records_.end())
    return found->second;
  if (keys_.size() == kMaxKeys) DropOldest();
  keys_.push_back(key);
  return records_[key] = std::make_shared<Record>();
}

void KeyedWrites::DropOldest() {
  const std::shared_ptr<Record> oldest =
      records_.extract(keys_.front()).mapped();
  keys_.pop_front();
  oldest->dropped = true;
  if (oldest->answer) answer_bytes_ -= oldest->answer->body.size();
}

}  // namespace vane::gateway
