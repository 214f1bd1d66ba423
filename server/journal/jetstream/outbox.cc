#include "server/journal/jetstream/outbox.h"

#include <utility>

namespace vane {
namespace {

// The most that an entry's length takes in a payload.
constexpr size_t kLengthBytes = 5;

}  // namespace

void Outbox::Add(std::string entry, WriteId id, int format) {
  waiting_.push_back({std::move(entry), id, format});
}

// Makes messages of the oldest entry, and of those behind it that fit.
void Outbox::PackOldest(size_t part_bytes) {
  Part part = {
      .server = server_, .epoch = epoch_, .format = waiting_.front().format};
  std::string payload;
  size_t entries = 0;
  do {
    Waiting& next = waiting_.front();
    if (part.format == 1) {
      payload = std::move(next.entry);
      part.write_id = next.id;
    } else {
      PutString(&payload, next.entry);
    }
    waiting_.pop_front();
    ++entries;
  } while (part.format > 1 && !waiting_.empty() &&
           waiting_.front().format == part.format &&
           payload.size() + kLengthBytes + waiting_.front().entry.size() <=
               part_bytes);

  for (size_t at = 0; at < payload.size(); at += part_bytes) {
    part.index = first_index_ + messages_.size();
    part.last = at + part_bytes >= payload.size();
    part.bytes.assign(payload, at, part_bytes);
    messages_.push_back(
        {{std::make_shared<std::string>(part.Encode()), ++last_ticket_},
         part.last ? entries : 0});
  }
  entries_on_their_way_ += entries;
}

std::vector<Outgoing> Outbox::TakeUnsent(size_t part_bytes) {
  while (!waiting_.empty()) PackOldest(part_bytes);
  std::vector<Outgoing> unsent;
  for (; sent_ < messages_.size(); ++sent_) {
    ++messages_[sent_].sendings;
    unsent.push_back(messages_[sent_].outgoing);
  }
  return unsent;
}

bool Outbox::Note(const Part& part, Sequencer::Verdict verdict) {
  if (part.server != server_ || part.epoch != epoch_ ||
      part.index - first_index_ >= messages_.size() ||
      verdict == Sequencer::kStale || verdict == Sequencer::kEarly)
    return false;
  entries_on_their_way_ -= messages_.front().entries;
  messages_.pop_front();
  ++first_index_;
  if (sent_ > 0) --sent_;
  return true;
}

void Outbox::NoteRefusal(uint64_t ticket) {
  const uint64_t from_back = last_ticket_ - ticket;
  if (from_back >= messages_.size()) return;
  size_t& sendings = messages_[messages_.size() - 1 - from_back].sendings;
  if (sendings > 0) --sendings;
}

void Outbox::GiveUp() {
  waiting_.clear();
  messages_.clear();
  first_index_ = sent_ = entries_on_their_way_ = 0;
  ++epoch_;
}

}  // namespace vane
