#include "server/journal/journal.h"

#include <utility>

#include "absl/strings/str_format.h"

namespace vane {
namespace {

class MemoryJournal final : public Journal {
 public:
  MemoryJournal(std::string id, bool indexed)
      : id_(std::move(id)), indexed_(indexed) {}

  void Append(const Entry& /*entry*/) override { ++appended_; }

  std::optional<JournalEvent> Next() override {
    if (!std::exchange(opened_, true)) return event::Opened{indexed_};
    if (!std::exchange(loaded_, true)) return event::Loaded{};
    if (committed_ == appended_) return std::nullopt;
    return event::Committed{++committed_};
  }

  JournalState State() const override { return {"memory", id_}; }

 private:
  const std::string id_;
  const bool indexed_;
  bool opened_ = false;
  bool loaded_ = false;
  uint64_t appended_ = 0;
  uint64_t committed_ = 0;
};

}  // namespace

size_t BytesOf(const JournalEvent& event) {
  size_t bytes = sizeof(event);
  if (const auto* replayed = std::get_if<event::Replayed>(&event))
    bytes += 16 * Weight(replayed->entry);
  if (const auto* restored = std::get_if<event::Restored>(&event)) {
    if (const auto* chunk = std::get_if<Chunk>(&restored->section))
      bytes += 16 * chunk->arcs.size() + chunk->vertices.names.text.size();
    if (const auto* history = std::get_if<HistorySection>(&restored->section)) {
      for (const ChangeRecord& record : history->records)
        bytes += sizeof(record) + record.edges.size();
    }
  }
  return bytes;
}

std::unique_ptr<Journal> OpenMemoryJournal(Environment& environment,
                                           bool indexed) {
  return std::make_unique<MemoryJournal>(NewJournalId(environment), indexed);
}

std::string NewJournalId(Environment& environment) {
  return absl::StrFormat("%016x", environment.Random());
}

}  // namespace vane
