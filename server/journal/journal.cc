#include "server/journal/journal.h"

#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/process.h"

namespace vane {
namespace {

class MemoryJournal final : public Journal {
 public:
  void Append(const Entry& /*entry*/, WriteId /*id*/) override { ++appended_; }

  std::optional<JournalEvent> Next() override {
    if (!std::exchange(loaded_, true))
      return JournalEvent{JournalEvent::kLoaded};
    if (committed_ == appended_) return std::nullopt;
    return JournalEvent{JournalEvent::kCommitted, ++committed_};
  }

  JournalState State() const override { return {"memory", id_}; }

 private:
  const std::string id_ = NewJournalId();
  bool loaded_ = false;
  uint64_t appended_ = 0;
  uint64_t committed_ = 0;
};

}  // namespace

std::unique_ptr<Journal> OpenMemoryJournal() {
  return std::make_unique<MemoryJournal>();
}

std::string NewJournalId() { return absl::StrFormat("%016x", RandomId()); }

}  // namespace vane
