#include "core/query/rank_groups.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numeric>
#include <string>
#include <utility>

#include "core/base/reason.h"

namespace vane::query {
namespace {

// Work is counted in list entries. These wait for memory, and so cost more.
constexpr uint64_t kWorkPerMember = 8;
constexpr uint64_t kWorkPerSortedItem = 128;
// What a group, and an id besides its text, take in a message.
constexpr int64_t kMessageBytesPerGroup = 32;
constexpr int64_t kMessageBytesPerId = 4;

template <typename T, typename Less>
Steps SortInSteps(absl::Span<T> items, Less less) {
  constexpr size_t kSortedAtOnce = 256;
  if (items.size() <= kSortedAtOnce) {
    std::sort(items.begin(), items.end(), less);
    co_yield items.size() * kWorkPerSortedItem / 4;
    co_return;
  }
  for (size_t size = 1; size <= items.size(); ++size) {
    std::push_heap(items.begin(), items.begin() + size, less);
    co_yield kWorkPerMember;
  }
  for (size_t size = items.size(); size > 1; --size) {
    std::pop_heap(items.begin(), items.begin() + size, less);
    co_yield kWorkPerSortedItem;
  }
}

// Knows each member by its position in the set.
class GroupFinder {
 public:
  GroupFinder(const RankedGraph& graph, absl::Span<const Index> set,
              GroupFilter filter)
      : graph_(graph), set_(set), filter_(filter) {}

  // Gives each member a list of its neighbours among the members of its rank.
  Steps Link(uint32_t* numbers) {
    for (size_t i = 0; i < set_.size(); ++i) {
      numbers[set_[i]] = i + 1;
      degrees_.push_back(0);
      co_yield kWorkPerMember;
    }
    co_yield ForEachLink(numbers,
                         [this](uint32_t a, uint32_t /*b*/) { ++degrees_[a]; });
    starts_.assign(set_.size() + 1, 0);
    std::inclusive_scan(degrees_.begin(), degrees_.end(), starts_.begin(),
                        std::plus<>(), size_t{0});
    starts_.back() = starts_[set_.size() - 1];
    links_ = std::make_unique_for_overwrite<uint32_t[]>(starts_.back());
    co_yield ForEachLink(
        numbers, [this](uint32_t a, uint32_t b) { links_[--starts_[a]] = b; });
    for (const Index v : set_) {
      numbers[v] = 0;
      co_yield 1;
    }
  }

  // Turns `degrees_` into core numbers, by peeling as cores.cc does.
  Steps Peel() {
    std::vector<uint32_t> left(set_.size());
    std::iota(left.begin(), left.end(), 0);
    std::vector<uint32_t> peeled;
    for (uint32_t k = 0; !left.empty(); ++k) {
      size_t kept = 0;
      for (const uint32_t v : left) {
        if (degrees_[v] == k) peeled.push_back(v);
        if (degrees_[v] > k) left[kept++] = v;
        co_yield 1;
      }
      left.resize(kept);
      while (!peeled.empty()) {
        const absl::Span<const uint32_t> links = Links(peeled.back());
        peeled.pop_back();
        for (const uint32_t w : links) {
          if (degrees_[w] > k && --degrees_[w] == k) peeled.push_back(w);
        }
        co_yield kWorkPerMember + links.size();
      }
    }
  }

  // Finds the connected parts of each connected part's innermost core.
  Steps Split() {
    std::vector<bool> in_part(set_.size());
    std::vector<bool> in_group(set_.size());
    std::vector<uint32_t> part;
    std::vector<uint32_t> group;
    for (uint32_t first = 0; first < set_.size(); ++first) {
      co_yield 1;
      if (in_part[first] || degrees_[first] == 0) continue;
      co_yield Spread(first, 0, &in_part, &part);
      const uint32_t core = highest_core_;
      for (const uint32_t v : part) {
        co_yield 1;
        if (in_group[v] || degrees_[v] < core) continue;
        co_yield Spread(v, core, &in_group, &group);
        Keep(group);
      }
    }
  }

  Steps Write(GroupList* list) {
    const auto before = [this](Index a, Index b) {
      return std::pair(graph_.Label(a), graph_.IsTarget(a)) <
             std::pair(graph_.Label(b), graph_.IsTarget(b));
    };
    for (const GroupList::Head& head : heads_)
      co_yield SortInSteps(
          absl::MakeSpan(members_).subspan(head.begin, head.end - head.begin),
          before);
    const auto denser = [&](const auto& a, const auto& b) {
      return a.density() != b.density()
                 ? a.density() > b.density()
                 : before(members_[a.begin], members_[b.begin]);
    };
    co_yield SortInSteps(absl::MakeSpan(heads_), denser);
    list->bipartite = graph_.options().bipartite;
    for (const GroupList::Head& found : heads_) {
      GroupList::Head head = found;
      head.begin = head.end = list->members.size();
      for (size_t i = found.begin; i < found.end; ++i) {
        list->members.Add(graph_.Label(members_[i]));
        if (graph_.options().directed)
          list->targets.push_back(graph_.IsTarget(members_[i]));
        head.ids -= list->RepeatsId(head, head.end++);
        co_yield kWorkPerMember;
      }
      list->heads.push_back(head);
    }
  }

 private:
  absl::Span<const uint32_t> Links(uint32_t v) const {
    return {links_.get() + starts_[v], starts_[v + 1] - starts_[v]};
  }

  // Calls `visit(a, b)` and `visit(b, a)` for each edge that counts.
  template <typename Visit>
  Steps ForEachLink(const uint32_t* numbers, Visit visit) const {
    const Rank* ranks = graph_.ranks();
    for (uint32_t a = 0; a < set_.size(); ++a) {
      const absl::Span<const Index> out = graph_.Out(set_[a]);
      for (const Index w : out) {
        if (ranks[w] != ranks[set_[a]] || numbers[w] == 0) continue;
        visit(a, numbers[w] - 1);
        visit(numbers[w] - 1, a);
      }
      co_yield kWorkPerMember + 2 * out.size();
    }
  }

  // Lists all that `first` reaches through members with core numbers of at
  // least `core`, and sets `edges_` and `highest_core_` for them.
  Steps Spread(uint32_t first, uint32_t core, std::vector<bool>* seen,
               std::vector<uint32_t>* reached) {
    reached->assign(1, first);
    (*seen)[first] = true;
    edges_ = highest_core_ = 0;
    for (size_t i = 0; i < reached->size(); ++i) {
      const uint32_t v = (*reached)[i];
      highest_core_ = std::max(highest_core_, degrees_[v]);
      for (const uint32_t w : Links(v)) {
        if (degrees_[w] < core) continue;
        edges_ += v < w;
        if (!(*seen)[w]) reached->push_back(w);
        (*seen)[w] = true;
      }
      co_yield kWorkPerMember + Links(v).size();
    }
  }

  void Keep(const std::vector<uint32_t>& group) {
    const GroupList::Head head = {graph_.ranks()[set_[group[0]]], edges_,
                                  members_.size(),
                                  members_.size() + group.size(), group.size()};
    // Until the members are sorted, only a bound on their ids is known.
    if (!filter_.Passes(head.density(),
                        head.ids / (graph_.options().directed ? 2 : 1)))
      return;
    heads_.push_back(head);
    for (const uint32_t v : group) members_.push_back(set_[v]);
  }

  const RankedGraph& graph_;
  const absl::Span<const Index> set_;
  const GroupFilter filter_;
  std::vector<size_t> starts_;  // Of each member's list in `links_`.
  std::unique_ptr<uint32_t[]> links_;
  std::vector<uint32_t> degrees_;
  uint64_t edges_ = 0;
  uint32_t highest_core_ = 0;
  std::vector<GroupList::Head> heads_;
  std::vector<Index> members_;
};

}  // namespace

absl::Status CheckGroupFilter(const GroupFilter& filter) {
  if (std::isfinite(filter.min_density) && filter.min_density >= 0)
    return absl::OkStatus();
  return Error(Reason::kBadValue,
               "the least density must be a finite number, and not negative");
}

Steps FindGroups(const RankedGraph& graph, absl::Span<const Index> set,
                 GroupFilter filter, uint32_t* scratch, GroupList* list) {
  if (set.size() < 2) co_return;
  GroupFinder finder(graph, set, filter);
  co_yield finder.Link(scratch);
  co_yield finder.Peel();
  co_yield finder.Split();
  co_yield finder.Write(list);
}

bool GroupList::RepeatsId(const Head& head, size_t i) const {
  return !bipartite && i > head.begin && members[i] == members[i - 1];
}

bool GroupList::Read(const GroupFilter& filter, Position* at, int64_t* bytes,
                     std::vector<Piece>* pieces) const {
  for (; at->group < heads.size() && *bytes > 0; *at = {at->group + 1}) {
    const Head& head = heads[at->group];
    --*bytes;
    if (!filter.Passes(head.density(), head.ids)) continue;
    pieces->push_back({{head.rank, head.edges}, at->members > 0});
    RankGroup& group = pieces->back().group;
    for (size_t i = head.begin + at->members; i < head.end; ++i) {
      const bool is_new = !RepeatsId(head, i);
      if (is_new && *bytes <= 0 && !group.ids.empty()) return true;
      const std::string id = members[i].Text();
      if (is_new) group.ids.push_back(id);
      if (!targets.empty())
        (targets[i] != 0 ? group.targets : group.sources).push_back(id);
      *bytes -= 2 * (kMessageBytesPerId + std::ssize(id));
      ++at->members;
    }
    *bytes -= kMessageBytesPerGroup;
  }
  return at->group < heads.size();
}

size_t GroupList::memory_bytes() const {
  return heads.capacity() * sizeof(Head) + targets.capacity() +
         members.numbers.capacity() * sizeof(VertexId) +
         members.names.text.capacity() +
         members.names.ends.capacity() * sizeof(uint32_t);
}

}  // namespace vane::query
