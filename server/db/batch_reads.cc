#include "server/db/batch_reads.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/graph/graph.h"

namespace vane {
namespace {

// Work is counted in look-ups of a name, of which a slice has pairs_per_slice.
// A pair of numbers costs a fraction of that, and starting a page many.
constexpr size_t kNumberPairsPerLookUp = 4;
constexpr size_t kLookUpsPerPage = 32;
constexpr size_t kPagesFetchedTogether = 32;
constexpr size_t kSlicesOfAShortRead = 4;

template <typename T>
void Extend(std::vector<T>& all, const std::vector<T>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

size_t ShortWork(const ReadView& view) {
  return kSlicesOfAShortRead * view.limits().pairs_per_slice;
}

}  // namespace

size_t PairsRead::Slice(const ReadView& view) const {
  return ShortWork(view) *
         (with_values_ || pairs_.u.named() ? 1 : kNumberPairsPerLookUp);
}

absl::StatusOr<LongRead::Plan> PairsRead::Check(const ReadView& view) const {
  // The look-up of a short one makes the same checks.
  if (pairs_.size() <= Slice(view)) return Plan{.is_short = true};
  VANE_RETURN_IF_ERROR(view.CheckPairs(pairs_));
  return Plan{.bytes = (with_values_ ? 25 : 1) * pairs_.size()};
}

void PairsRead::Begin(const ReadView& /*view*/,
                      query::VertexValues& /*values*/) {
  answer = {};
}

absl::StatusOr<EdgeValues> PairsRead::LookUp(const ReadView& view,
                                             const Edges& pairs) const {
  if (with_values_) return view.Get(pairs, filter_);
  EdgeValues values = {std::vector<uint8_t>(pairs.size())};
  VANE_RETURN_IF_ERROR(view.Adjacent(pairs, values.adjacent.data()));
  return values;
}

absl::StatusOr<bool> PairsRead::Step(const ReadView& view) {
  if (pairs_.size() <= Slice(view)) {
    VANE_ASSIGN_OR_RETURN(answer, LookUp(view, pairs_));
    return true;
  }
  Edges slice;
  slice.Append(pairs_, answer.adjacent.size(), Slice(view));
  VANE_ASSIGN_OR_RETURN(const EdgeValues values, LookUp(view, slice));
  Extend(answer.adjacent, values.adjacent);
  Extend(answer.times, values.times);
  Extend(answer.weights, values.weights);
  Extend(answer.counts, values.counts);
  return answer.adjacent.size() == pairs_.size();
}

absl::StatusOr<LongRead::Plan> DegreesRead::Check(const ReadView& view) const {
  VANE_RETURN_IF_ERROR(view.CheckVertices(vertices_));
  Plan plan = {vertices_.size() <= ShortWork(view),
               sizeof(uint64_t) * vertices_.size()};
  if (filter_.picks_all()) return plan;
  VANE_RETURN_IF_ERROR(view.CheckFilter(filter_));
  plan.bytes += PickedTally::MemoryNeeded(*view.graph().live, filter_);
  return plan;
}

void DegreesRead::Begin(const ReadView& view, query::VertexValues& /*values*/) {
  answer.clear();
  tallying_ = false;
  if (!filter_.picks_all())
    tally_.emplace(view.graph().live.get(), filter_, /*weighs=*/false);
}

absl::StatusOr<bool> DegreesRead::CountPicked(const ReadView& view) {
  const uint64_t pause = tally_->work() + view.limits().pairs_per_slice;
  while (answer.size() < vertices_.size()) {
    if (tally_->work() > kMaxQuestionWork)
      return Error(
          Reason::kWorkLimit,
          absl::StrCat(
              "counting under this filter would read more than ",
              kMaxQuestionWork,
              " edges; narrow its times, or ask about fewer vertices"));
    if (tally_->work() >= pause) return false;
    if (!tallying_)
      tally_->Begin(
          view.graph().live->EngineId(vertices_[answer.size()], incoming_));
    tallying_ = !tally_->Step();
    if (!tallying_) answer.push_back(tally_->edges());
  }
  return true;
}

absl::StatusOr<bool> DegreesRead::Step(const ReadView& view) {
  if (tally_) return CountPicked(view);
  const LiveGraph& graph = *view.graph().live;
  const size_t end =
      std::min(vertices_.size(), answer.size() + view.limits().pairs_per_slice);
  while (answer.size() < end)
    answer.push_back(graph.Degree(vertices_[answer.size()], incoming_));
  return end == vertices_.size();
}

absl::StatusOr<LongRead::Plan> FirstPagesRead::Check(
    const ReadView& view) const {
  VANE_RETURN_IF_ERROR(view.CheckListing(listing_));
  VANE_RETURN_IF_ERROR(view.CheckFilter(filter_));
  VANE_RETURN_IF_ERROR(view.CheckVertices(vertices_));
  return Plan{
      vertices_.size() * (kLookUpsPerPage + page_size_) <= ShortWork(view),
      kMaxMessageBytes};
}

void FirstPagesRead::Begin(const ReadView& /*view*/,
                           query::VertexValues& /*values*/) {
  answer = {};
  picked_.reset();
  sifted_ = 0;
}

std::optional<EdgePage> FirstPagesRead::TryPage(const LiveGraph& graph,
                                                Vertex v) {
  if (filter_.picks_all())
    return graph.TryNeighbors(v, listing_, {}, page_size_);
  if (!picked_)
    picked_.emplace(&graph, v, listing_, filter_, Cursor(), page_size_);
  if (!picked_->Step()) return std::nullopt;
  EdgePage page = std::move(picked_->page());
  sifted_ += picked_->work();
  picked_.reset();
  return page;
}

absl::StatusOr<bool> FirstPagesRead::Step(const ReadView& view) {
  const LiveGraph& graph = *view.graph().live;
  EdgePage& all = answer.pages;
  const uint64_t pause = sifted_ + view.limits().pairs_per_slice;
  for (size_t work = 0;
       answer.counts.size() < vertices_.size() && sifted_ < kMaxQuestionWork;) {
    if (work + sifted_ >= pause) return false;
    if (answer.counts.size() % kPagesFetchedTogether == 0)
      graph.PrefetchPages(vertices_, answer.counts.size(),
                          kPagesFetchedTogether, listing_.incoming);
    const Vertex v = vertices_[answer.counts.size()];
    const auto sorted = TryPage(graph, v);
    if (!sorted) return false;
    const EdgePage& page = *sorted;
    const std::string token = MakePageToken(v, v, listing_, page.next);
    const size_t text_bytes = all.neighbors.names.text.size() +
                              answer.next_tokens.text.size() +
                              page.neighbors.names.text.size() + token.size();
    if (!answer.counts.empty() &&
        (all.neighbors.size() + page.neighbors.size() > kMaxPageSize ||
         text_bytes > kMaxBatchNameBytes))
      break;
    answer.counts.push_back(page.neighbors.size());
    answer.next_tokens.Add(token);
    all.neighbors.Append(page.neighbors);
    Extend(all.times, page.times);
    Extend(all.weights, page.weights);
    work += kLookUpsPerPage + page.neighbors.size();
  }
  return true;
}

absl::StatusOr<LongRead::Plan> PageRead::Check(const ReadView& view) const {
  size_t work = vertices_.size() == 1 ? page_size_ : SIZE_MAX;
  if (work > ShortWork(view)) {
    // A bad request is left for Step() to refuse.
    const auto degrees = view.Degrees(vertices_, listing_.incoming);
    work = degrees.ok() ? std::ranges::min(*degrees) : 0;
  }
  return Plan{work <= ShortWork(view), kMaxMessageBytes};
}

absl::StatusOr<bool> PageRead::SiftPage(const ReadView& view) {
  const LiveGraph& graph = *view.graph().live;
  Vertex few = vertices_[0];
  Vertex many = vertices_[vertices_.size() - 1];
  if (!picked_) {
    if (vertices_.size() > 1)
      VANE_RETURN_IF_ERROR(view.CheckQuestion(vertices_));
    VANE_RETURN_IF_ERROR(view.CheckListing(listing_));
    VANE_RETURN_IF_ERROR(view.CheckFilter(filter_));
    VANE_RETURN_IF_ERROR(view.CheckVertices(vertices_));
    VANE_ASSIGN_OR_RETURN(const Cursor start,
                          StartOfPage(few, many, listing_, token_));
    if (graph.Degree(many, listing_.incoming) <
        graph.Degree(few, listing_.incoming))
      std::swap(few, many);
    picked_.emplace(&graph, few, listing_, filter_, start, page_size_);
    if (vertices_.size() > 1) picked_->RequireNeighborOf(many);
  }
  if (!picked_->Step()) return false;
  answer.page = std::move(picked_->page());
  answer.next_token = MakePageToken(few, many, listing_, answer.page.next);
  return true;
}

absl::StatusOr<bool> PageRead::Step(const ReadView& view) {
  if (!filter_.picks_all()) return SiftPage(view);
  std::optional<TokenPage> page;
  if (vertices_.size() == 1) {
    VANE_ASSIGN_OR_RETURN(
        page, view.Neighbors(vertices_, listing_, token_, page_size_));
  } else {
    VANE_RETURN_IF_ERROR(view.CheckVertices(vertices_));
    Edges pair;
    pair.Add(vertices_[0], vertices_[1]);
    VANE_ASSIGN_OR_RETURN(page, view.CommonNeighbors(pair, listing_.incoming,
                                                     token_, page_size_));
  }
  if (!page) return false;
  answer = *std::move(page);
  return true;
}

void DenseRead::Begin(const ReadView& /*view*/,
                      query::VertexValues& /*values*/) {
  answer = {.parts = std::vector<Vertices>(1)};
  next_index_ = 0;
}

absl::StatusOr<bool> DenseRead::Step(const ReadView& view) {
  LiveGraph& graph = *view.graph().live;
  // Writes may have come since the read found the graph settled.
  if (!graph.settled()) {
    graph.Work(kWorkPerSlice);
    return false;
  }
  // Within a batch's limit for the longest names.
  const size_t count = std::min(2 * view.limits().pairs_per_slice,
                                kMaxBatchNameBytes / 2 / kMaxNameBytes);
  VANE_ASSIGN_OR_RETURN(const DenseVertices slice,
                        view.DenseSubgraph(next_index_, count));
  const uint64_t bytes = std::exchange(answer.booking, {}).bytes() +
                         sizeof(VertexId) * slice.vertices.size() +
                         slice.vertices.names.text.size();
  VANE_ASSIGN_OR_RETURN(answer.booking, view.BookAnalysis(bytes));
  const Vertices& last = answer.parts.back();
  if (!slice.vertices.empty() &&
      (last.size() + count > kMaxBatch ||
       last.names.text.size() > kMaxBatchNameBytes / 2))
    answer.parts.emplace_back();
  Extend(answer.targets, slice.targets);
  Extend(answer.in_sources, slice.in_sources);
  Extend(answer.in_targets, slice.in_targets);
  answer.parts.back().Append(slice.vertices);
  answer.edges = slice.edges;
  next_index_ += count;
  return next_index_ >= graph.engine().graph().slots();
}

}  // namespace vane
