#include "server/db/graph_hold.h"

#include "server/limits.h"

namespace vane {

GraphHold::GraphHold(Schedule* schedule, GraphSet graphs, absl::Time now)
    : schedule_(*schedule),
      graphs_(std::move(graphs)),
      since_(now),
      last_answer_(now) {
  contents_.emplace(&schedule_.contents, GraphLock::kReader, graphs_);
}

bool GraphHold::Check(absl::Time now) {
  if (!admission_ && now >= since_ + kBriefHold) {
    admission_.emplace(&schedule_.admission, GraphLock::kReader, graphs_);
    if (!admission_->granted()) {
      contents_.reset();
      interrupted_ = true;
    }
  }
  // A journal that commits nothing must not stop reads.
  const uint64_t answered = schedule_.admission.releases(GraphLock::kWriter);
  if (std::exchange(answered_, answered) != answered) last_answer_ = now;
  if (!contents_ && (admission_->granted() || now >= next_check()))
    contents_.emplace(&schedule_.contents, GraphLock::kReader, graphs_);
  return contents_ && contents_->granted();
}

absl::Time GraphHold::next_check() const {
  if (!admission_) return since_ + kBriefHold;
  return contents_ ? kWhenWoken : last_answer_ + kMaxWaitForEarlierWrites;
}

}  // namespace vane
