// First-in first-out push-relabel with global relabelling (Goldberg and Tarjan,
// 1988). Unlike a search for each augmenting path, it shares distances between
// units of flow, which matters on meshes: they have little room, far away.

#include "core/solve/push_relabel.h"

#include <algorithm>

namespace vane {

PushRelabel::PushRelabel(uint32_t vertices, absl::Span<const Edge> arcs,
                         uint32_t units)
    : graph_(vertices, arcs),
      units_(units),
      share_(graph_.head.size()),
      load_(vertices) {
  // Incidence gives out a vertex's slots from its last to its first.
  std::vector<uint32_t> end(graph_.first.begin() + 1, graph_.first.end());
  for (const auto [u, v] : arcs) {
    share_[--end[u]] = units;
    --end[v];
    load_[u] += units;
  }
}

bool PushRelabel::Fit(uint64_t cap, absl::FunctionRef<bool()> go_on) {
  std::vector<uint32_t> round;
  for (RelabelAll(cap); !active_.empty(); RelabelAll(cap)) {
    // Labels go stale, so renew them once pushing has cost as much as that.
    uint64_t work = 0;
    while (!active_.empty() && work <= graph_.head.size()) {
      round.swap(active_);
      active_.clear();
      for (const uint32_t u : round) {
        if (!go_on()) return false;
        work += Discharge(u, cap);
      }
    }
  }
  return std::all_of(load_.begin(), load_.end(),
                     [cap](uint64_t load) { return load <= cap; });
}

std::vector<uint32_t> PushRelabel::CutOff() const {
  std::vector<uint32_t> cut_off;
  for (uint32_t u = 0; u < graph_.vertices(); ++u) {
    if (label_[u] == kCutOff) cut_off.push_back(u);
  }
  return cut_off;
}

void PushRelabel::RelabelAll(uint64_t cap) {
  label_.assign(graph_.vertices(), kCutOff);
  current_ = graph_.first;
  active_.clear();
  std::vector<uint32_t> queue;
  queue.reserve(graph_.vertices());
  for (uint32_t u = 0; u < graph_.vertices(); ++u) {
    if (load_[u] >= cap) continue;
    label_[u] = 0;
    queue.push_back(u);
  }
  for (size_t next = 0; next < queue.size(); ++next) {
    const uint32_t u = queue[next];
    if (load_[u] > cap) active_.push_back(u);
    for (uint32_t slot = graph_.first[u]; slot < graph_.first[u + 1]; ++slot) {
      const uint32_t v = graph_.head[slot];
      if (share_[slot] == units_ || label_[v] != kCutOff) continue;
      label_[v] = label_[u] + 1;
      queue.push_back(v);
    }
  }
  // Farthest first, so that small excesses merge on their way to a sink.
  std::reverse(active_.begin(), active_.end());
}

uint64_t PushRelabel::Discharge(uint32_t u, uint64_t cap) {
  const uint32_t begin = graph_.first[u];
  const uint32_t end = graph_.first[u + 1];
  uint64_t work = 0;
  while (label_[u] != kCutOff) {
    for (uint32_t slot = current_[u]; slot < end; ++slot) {
      ++work;
      const uint32_t v = graph_.head[slot];
      if (share_[slot] == 0 || label_[v] >= label_[u]) continue;
      const uint32_t pushed = std::min<uint64_t>(share_[slot], load_[u] - cap);
      share_[slot] -= pushed;
      share_[graph_.twin[slot]] += pushed;
      if (load_[v] <= cap && load_[v] + pushed > cap) active_.push_back(v);
      load_[v] += pushed;
      load_[u] -= pushed;
      if (load_[u] == cap) {
        current_[u] = slot;
        return work;
      }
    }
    uint32_t lowest = kCutOff;
    for (uint32_t slot = begin; slot < end; ++slot) {
      if (share_[slot] > 0)
        lowest = std::min(lowest, label_[graph_.head[slot]]);
    }
    label_[u] = lowest >= graph_.vertices() ? kCutOff : lowest + 1;
    current_[u] = begin;
    work += end - begin;
  }
  return work;
}

std::vector<Edge> PushRelabel::Arcs() const {
  std::vector<Edge> arcs;
  arcs.reserve(graph_.head.size() / 2);
  for (uint32_t u = 0; u < graph_.vertices(); ++u) {
    for (uint32_t slot = graph_.first[u]; slot < graph_.first[u + 1]; ++slot) {
      if (share_[slot] > 0) arcs.push_back({u, graph_.head[slot]});
    }
  }
  return arcs;
}

}  // namespace vane
