#include "server/db/write_in_progress.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/edges/validate.h"

namespace vane {
namespace {

bool SortedListHas(const Vertices& sorted, Vertex wanted) {
  size_t low = 0;
  size_t high = sorted.size();
  if (sorted[high - 1] < wanted || wanted < sorted[0]) return false;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (sorted[middle] < wanted) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return sorted[low] == wanted;
}

}  // namespace

WriteInProgress::WriteInProgress(State* state, HistoryBudget* history,
                                 const Entry* entry, uint64_t revision)
    : state_(*state),
      history_(*history),
      entry_(*entry),
      revision_(revision),
      verdict_(state->writers.Take(revision, entry->id)),
      graph_(state->catalog.Find(entry->graph)),
      answer_(Applied{revision}) {}

bool WriteInProgress::Step(const Budget& budget) {
  if (NeedsFormat2(entry_)) state_.format = 2;
  // Such a write takes no revision.
  if (verdict_ == Writers::kSuperseded)
    return Fail(
        Error(Reason::kSuperseded,
              "a later write with this write_id.writer has been applied"));

  if (graph_ == nullptr) {
    Fail(Error(Reason::kGraphNotFound, "the graph has been dropped"));
  } else if (verdict_ == Writers::kRepeated) {
    if (const auto* update = std::get_if<UpdateCommand>(&entry_.command))
      effects_.outcomes.resize(update->updates.size());
    answer_->outcomes = effects_.outcomes;
    answer_->has_values = graph_->options.times || graph_->options.weights;
  } else if (!std::visit(
                 [&](const auto& command) { return Apply(command, budget); },
                 entry_.command)) {
    return false;
  }
  if (answer_.ok()) state_.writers.NoteApplied(entry_.id);
  state_.revision = revision_;
  return true;
}

bool WriteInProgress::Fail(absl::Status error) {
  answer_ = std::move(error);
  return true;
}

bool WriteInProgress::Apply(const UpdateCommand& command,
                            const Budget& budget) {
  const Edges& updates = command.updates;
  if (absl::Status fits = CheckColumns(graph_->options, updates); !fits.ok())
    return Fail(std::move(fits));
  effects_.outcomes.reserve(updates.size());
  while (true) {
    graph_->live->Update(updates, command.context,
                         state_.options.limits.pairs_per_slice, &effects_);
    if (effects_.outcomes.size() == updates.size()) break;
    if (budget.spent()) return false;
  }
  Record(updates, command.context);
  answer_->outcomes = effects_.outcomes;
  answer_->has_values = graph_->options.times || graph_->options.weights;
  return true;
}

bool WriteInProgress::Apply(const DeleteVertexCommand& command,
                            const Budget& budget) {
  if (absl::Status fits = CheckIdKind(graph_->options, command.vertex.named());
      !fits.ok())
    return Fail(std::move(fits));
  const Vertex vertex = command.vertex[0];
  const size_t slice = state_.options.limits.pairs_per_slice;
  LiveGraph& live = *graph_->live;
  for (bool first = true; live.Has(vertex); first = false) {
    if (!first && budget.spent()) return false;
    // Without the neighbour index, this is more than one slice.
    Edges all = live.DeletesOf(vertex, slice);
    for (size_t done = 0; done < all.size(); done += slice) {
      Edges deletes;
      deletes.Append(all, done, slice);
      effects_ = {};
      live.Update(deletes, {}, slice, &effects_);
      Record(deletes, {});
    }
    edges_removed_ += all.size();
    former_neighbors_.push_back(std::move(all.u[0] == vertex ? all.v : all.u));
  }
  answer_->deleted_edges = edges_removed_;
  return true;
}

bool WriteInProgress::Apply(const CreateGraphCommand& command,
                            const Budget& /*budget*/) {
  if (const StoredGraph* there = state_.catalog.Find(command.name)) {
    if (there->options == command.options) return true;
    return Fail(Error(Reason::kGraphExists,
                      absl::StrCat("the graph ", command.name,
                                   " exists with other options; `vane graph "
                                   "list` shows them")));
  }
  if (state_.catalog.graphs().size() > kMaxGraphs)
    return Fail(Error(Reason::kTooManyGraphs,
                      absl::StrCat("a server holds at most ", kMaxGraphs,
                                   " named graphs; drop one")));
  state_.catalog.Add(revision_, command.name, command.options);
  answer_->created = true;
  return true;
}

bool WriteInProgress::Apply(const DropGraphCommand& /*command*/,
                            const Budget& /*budget*/) {
  if (graph_->id == kDefaultGraphId) return true;
  edges_removed_ = graph_->live->edges();
  state_.catalog.Remove(
      graph_->id, Error(Reason::kGraphNotFound, "the graph has been dropped"));
  return true;
}

void WriteInProgress::Record(const Edges& updates, WriteContext context) {
  if (std::none_of(effects_.outcomes.begin(), effects_.outcomes.end(), Changed))
    return;
  graph_->changed_at = revision_;
  graph_->last_write = state_.environment.SteadyNow();
  graph_->needs_settling = graph_->needs_compaction = true;
  state_.catalog.Recount(*graph_);
  if (graph_->copy != nullptr) graph_->copy->Follow(updates, context);
  history_.Record(graph_->history, revision_, updates, effects_);
}

bool WriteInProgress::LeavesAlone(const StoredGraph& graph,
                                  const Vertices& subject) {
  if (&graph != graph_) return true;
  if (subject.empty()) return false;
  const Vertex a = subject[0];
  const Vertex b = subject[subject.size() - 1];
  if (const auto* deletion =
          std::get_if<DeleteVertexCommand>(&entry_.command)) {
    for (size_t i = 0; i < subject.size(); ++i) {
      if (subject[i] == deletion->vertex[0]) return false;
    }
    return subject.size() > 1 ||
           std::none_of(
               former_neighbors_.begin(), former_neighbors_.end(),
               [a](const Vertices& ends) { return SortedListHas(ends, a); });
  }
  // Each such read searches the batch, so only a few may delay it.
  if (subject.size() > 2 || ++reads_let_through_ > kReadsPerBatch) return false;
  const Edges& updates = std::get<UpdateCommand>(entry_.command).updates;
  for (size_t i = 0; i < effects_.outcomes.size(); ++i) {
    const int ends = static_cast<int>(updates.u[i] == a || updates.u[i] == b) +
                     static_cast<int>(updates.v[i] == a || updates.v[i] == b);
    if (ends >= static_cast<int>(subject.size())) return false;
  }
  return true;
}

}  // namespace vane
