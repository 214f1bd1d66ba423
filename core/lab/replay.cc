#include "core/lab/replay.h"

#include <algorithm>

#include "core/base/stopwatch.h"
#include "core/limits.h"

namespace vane {

Replayed Replay(BatchView updates, Engine* engine, size_t sample_every) {
  Replayed result;
  size_t done = 0;
  const auto sample = [&] {
    if (sample_every == 0) return;
    result.trace.push_back({done, engine->edges(), engine->max_out_degree()});
  };

  const Stopwatch stopwatch;
  while (done < updates.size()) {
    const size_t to_sample =
        sample_every == 0 ? kMaxBatch : sample_every - done % sample_every;
    const BatchView batch = updates.Slice(done, std::min(kMaxBatch, to_sample));
    engine->Update(batch);
    done += batch.size();
    if (batch.size() == to_sample && done < updates.size()) sample();
  }
  engine->Settle();
  result.seconds = stopwatch.seconds();
  sample();
  return result;
}

}  // namespace vane
