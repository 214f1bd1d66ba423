#include "server/db/feed_messages.h"

#include <algorithm>

namespace vane {
namespace {

// About what a message takes besides its bytes.
constexpr size_t kMessageOverhead = 256;

}  // namespace

std::shared_ptr<const FeedMessage> FeedMessages::Get(const StoredGraph& graph,
                                                     uint64_t record,
                                                     size_t first,
                                                     ChangeEncoder encode) {
  const Key key = {graph.history, record};
  if (const auto found = alive_.find(key); first == 0 && found != alive_.end())
    return found->second.lock();

  Changes changes = graph.history->Read(record);
  const size_t total = changes.edges.size();
  const bool has_room = memory_.HasRoom(MemoryLedger::kFeeds);
  const size_t end =
      has_room ? total
               : first + PairsWithin(changes.edges, first,
                                     limits_.small_feed_message_bytes);
  if (end - first < total) {
    Changes part = {changes.revision, changes.more || end < total};
    part.edges.Append(changes.edges, first, end - first);
    part.outcomes.assign(changes.outcomes.begin() + first,
                         changes.outcomes.begin() + end);
    changes = std::move(part);
  }
  auto bytes = std::make_shared<const std::string>(encode(changes, graph.id));
  Booking booking =
      memory_.Book(MemoryLedger::kFeeds, bytes->size() + kMessageOverhead);
  FeedMessage message = {changes.revision, changes.more, end < total ? end : 0,
                         std::move(bytes), std::move(booking)};
  if (has_room && first == 0) return Share(key, std::move(message));
  return std::make_shared<FeedMessage>(std::move(message));
}

std::shared_ptr<const FeedMessage> FeedMessages::Share(const Key& key,
                                                       FeedMessage message) {
  std::shared_ptr<const FeedMessage> shared(
      new FeedMessage(std::move(message)),
      [this, key](const FeedMessage* unused) {
        alive_.erase(key);
        delete unused;
      });
  alive_[key] = shared;
  recent_.push_back(shared);
  // Staying within the floor, they take nothing from the graphs.
  for (recent_bytes_ += shared->booking.bytes();
       recent_bytes_ > limits_.buffer_floor_bytes / 2; recent_.pop_front())
    recent_bytes_ -= recent_.front()->booking.bytes();
  return shared;
}

}  // namespace vane
