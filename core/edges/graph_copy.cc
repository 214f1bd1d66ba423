#include "core/edges/graph_copy.h"

#include <utility>

#include "core/base/check.h"

namespace vane {

GraphCopy::GraphCopy(std::shared_ptr<LiveGraph> original)
    : copy_(std::make_shared<LiveGraph>(original->options())),
      scan_(std::make_unique<EdgeScan>(std::move(original))) {}

void GraphCopy::Follow(const Edges& updates, WriteContext context) {
  backlog_.push_back({updates, context});
  backlog_pairs_ += updates.size();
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
  for (size_t done = 0; done < count && !backlog_.empty();) {
    Write& write = backlog_.front();
    const size_t before = write.effects.outcomes.size();
    copy_->Update(write.updates, write.context, count, &write.effects);
    done += write.effects.outcomes.size() - before;
    if (write.effects.outcomes.size() < write.updates.size()) break;
    backlog_pairs_ -= write.updates.size();
    backlog_.pop_front();
  }
  return backlog_.empty() ? copy_ : nullptr;
}

}  // namespace vane
