#include "server/db/write_in_progress.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/edges/validate.h"

namespace vane {

WriteInProgress::WriteInProgress(State* state, const Sweeper* sweeper,
                                 const Entry* entry, uint64_t revision)
    : state_(*state),
      sweeper_(*sweeper),
      entry_(*entry),
      revision_(revision),
      verdict_(state->writers.Take(revision, entry->id)),
      graph_(state->catalog.Find(entry->graph)),
      answer_(Applied{revision}) {}

bool WriteInProgress::Step(const Budget& budget) {
  state_.format = std::max(state_.format, FormatOf(entry_));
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
  RecordChanges(state_, *graph_, revision_, updates, command.context, effects_);
  answer_->outcomes = effects_.outcomes;
  answer_->has_values = graph_->options.times || graph_->options.weights;
  return true;
}

bool WriteInProgress::Apply(const DeleteVertexCommand& command,
                            const Budget& /*budget*/) {
  if (absl::Status fits = CheckIdKind(graph_->options, command.vertex.named());
      !fits.ok())
    return Fail(std::move(fits));
  const Vertex vertex = command.vertex[0];
  sweep_ = std::make_unique<Sweep>(graph_->live, &vertex,
                                   sweeper_.MostListed(*graph_));
  answer_->deleted_edges = sweep_->edges();
  return true;
}

bool WriteInProgress::Apply(const ExpireCommand& command,
                            const Budget& /*budget*/) {
  if (graph_->options.ttl)
    sweep_ = std::make_unique<Sweep>(graph_->live,
                                     command.now - *graph_->options.ttl,
                                     sweeper_.MostListed(*graph_));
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

bool WriteInProgress::LeavesAlone(const StoredGraph& graph,
                                  const Vertices& subject) {
  if (&graph != graph_ || effects_.outcomes.empty()) return true;
  if (subject.empty()) return false;
  const Vertex a = subject[0];
  const Vertex b = subject[subject.size() - 1];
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
