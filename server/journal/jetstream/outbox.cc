#include "server/journal/jetstream/outbox.h"

#include <utility>

namespace vane {

void Outbox::Add(absl::string_view entry, WriteId id, size_t part_bytes,
                 int format) {
  for (size_t at = 0; at < entry.size(); at += part_bytes) {
    const Part part = {server_,
                       epoch_,
                       first_index_ + parts_.size(),
                       at + part_bytes >= entry.size(),
                       id,
                       std::string(entry.substr(at, part_bytes)),
                       format};
    parts_.push_back(std::make_shared<std::string>(part.Encode()));
  }
}

std::vector<Outgoing> Outbox::TakeUnsent() {
  return {parts_.begin() + std::exchange(sent_, parts_.size()), parts_.end()};
}

bool Outbox::Note(const Part& part, Sequencer::Verdict verdict) {
  if (part.server != server_ || part.epoch != epoch_ ||
      part.index - first_index_ >= parts_.size() ||
      verdict == Sequencer::kStale || verdict == Sequencer::kEarly)
    return false;
  parts_.pop_front();
  ++first_index_;
  if (sent_ > 0) --sent_;
  return true;
}

void Outbox::GiveUp() {
  parts_.clear();
  first_index_ = sent_ = 0;
  ++epoch_;
}

}  // namespace vane
