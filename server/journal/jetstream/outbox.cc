#include "server/journal/jetstream/outbox.h"

#include "absl/strings/str_cat.h"

namespace vane {

std::vector<Outgoing> Outbox::Add(absl::string_view entry, WriteId id,
                                  size_t part_bytes) {
  std::vector<Outgoing> added;
  for (size_t at = 0; at < entry.size(); at += part_bytes) {
    const Part part = {server_,
                       epoch_,
                       first_index_ + parts_.size(),
                       at + part_bytes >= entry.size(),
                       id,
                       std::string(entry.substr(at, part_bytes))};
    parts_.push_back(std::make_shared<std::string>(part.Encode()));
    added.push_back(Label(parts_.size() - 1));
  }
  return added;
}

std::vector<Outgoing> Outbox::Unconfirmed() {
  ++attempt_;
  std::vector<Outgoing> all(parts_.size());
  for (size_t i = 0; i < all.size(); ++i) all[i] = Label(i);
  return all;
}

bool Outbox::Note(const Part& part, Sequencer::Verdict verdict) {
  if (part.server != server_ || part.epoch != epoch_ ||
      part.index - first_index_ >= parts_.size() ||
      verdict == Sequencer::kStale || verdict == Sequencer::kEarly)
    return false;
  parts_.pop_front();
  ++first_index_;
  return true;
}

void Outbox::GiveUp() {
  parts_.clear();
  first_index_ = 0;
  ++epoch_;
}

Outgoing Outbox::Label(size_t offset) const {
  return {absl::StrCat(absl::Hex(server_), ".", epoch_, ".",
                       first_index_ + offset, ".", attempt_),
          parts_[offset]};
}

}  // namespace vane
