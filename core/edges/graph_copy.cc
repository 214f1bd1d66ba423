#include "core/edges/graph_copy.h"

#include <utility>

#include "core/base/check.h"

namespace vane {

GraphCopy::GraphCopy(std::shared_ptr<LiveGraph> original)
    : original_(std::move(original)),
      copy_(std::make_shared<LiveGraph>(original_->options())),
      scan_(std::make_unique<EdgeScan>(original_)) {
  copy_->event_clock_ = original_->event_clock_;
}

void GraphCopy::Follow(const Edges& updates, WriteContext context,
                       const Effects& effects) {
  if (original_->tombstones_ == nullptr) {
    backlog_.push_back({updates, context});
  } else {
    // The copy has no tombstones to decide by, so it is told what changed.
    Edges changes;
    for (size_t i = 0; i < updates.size(); ++i) {
      if (!Changed(effects.outcomes[i])) continue;
      changes.Add(updates.u[i], updates.v[i], updates.removes(i));
      changes.times.push_back(effects.times[i]);
      if (!effects.weights.empty())
        changes.weights.push_back(effects.weights[i]);
    }
    context.overwrite = true;
    backlog_.push_back({std::move(changes), context});
  }
  backlog_pairs_ += backlog_.back().updates.size();
}

std::shared_ptr<LiveGraph> GraphCopy::Step(size_t count) {
  if (scan_ != nullptr) {
    Chunk chunk;
    if (scan_->Extend(count, &chunk)) {
      VANE_CHECK(copy_->Restore(chunk, /*oriented=*/true));
      return nullptr;
    }
    copy_->FinishRestoring();
    scan_.reset();
  }
  if (copy_->engine().ranks_pending()) {
    constexpr int64_t kWorkPerPair = 16;
    copy_->Work(kWorkPerPair * static_cast<int64_t>(count));
    if (copy_->engine().ranks_pending()) return nullptr;
  }
  for (size_t done = 0; done < count && !backlog_.empty();) {
    Write& write = backlog_.front();
    const size_t before = write.effects.outcomes.size();
    copy_->Update(write.updates, write.context, count, &write.effects);
    done += write.effects.outcomes.size() - before;
    if (write.effects.outcomes.size() < write.updates.size()) break;
    backlog_pairs_ -= write.updates.size();
    backlog_.pop_front();
  }
  if (!backlog_.empty() || copy_->engine().ranks_pending()) return nullptr;
  copy_->tombstones_ = original_->tombstones_;
  copy_->event_clock_ = original_->event_clock_;
  return copy_;
}

}  // namespace vane
