#include "server/db/write_in_progress.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/edges/validate.h"
#include "server/db/admission.h"
#include "server/db/rise_log.h"
#include "server/db/stored_answer.h"

namespace vane {
namespace {

GraphSet GraphsOfEntry(const Catalog& catalog, const Entry& entry) {
  if (const auto* transact = std::get_if<TransactCommand>(&entry.command))
    return GraphsOf(transact->transactions);
  GraphSet graphs;
  if (std::holds_alternative<CreateGraphCommand>(entry.command)) return graphs;
  const auto* swap = std::get_if<SwapGraphsCommand>(&entry.command);
  for (const GraphId id :
       {entry.graph, swap == nullptr ? entry.graph : swap->other}) {
    if (const StoredGraph* graph = catalog.Find(id)) graphs.Add(graph->name);
  }
  return graphs;
}

}  // namespace

WriteInProgress::WriteInProgress(State* state, Sweeper* sweeper,
                                 const Entry* entry, uint64_t revision)
    : state_(*state),
      sweeper_(*sweeper),
      entry_(*entry),
      revision_(revision),
      graph_(state->catalog.Find(entry->graph)),
      graphs_(GraphsOfEntry(state->catalog, *entry)),
      exact_(graph_ != nullptr && IsExact(*graph_, entry->command)),
      verdict_(state->writers.Take(revision, entry->id, exact_)),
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
  } else if (verdict_ == Writers::kForgotten) {
    Fail(Error(Reason::kWriterForgotten,
               "this may be a retry, and the server no longer knows what came "
               "of the first try; read the graph to find out"));
  } else if (verdict_ == Writers::kRepeated) {
    Repeat();
  } else {
    applied_ =
        applied_ ||
        std::visit([&](const auto& command) { return Apply(command, budget); },
                   entry_.command);
    begun_ = true;
    if (!applied_ || !Rank(budget)) return false;
    const bool kept = answer_.ok() && exact_ && entry_.id.request != 0;
    if (answer_.ok())
      state_.writers.NoteApplied(
          entry_.id,
          kept ? std::optional(EncodeAnswer(*answer_)) : std::nullopt);
  }
  state_.revision = revision_;
  return true;
}

StoredGraph* WriteInProgress::NextToRank() const {
  for (const std::string& name : graphs_) {
    StoredGraph* graph = state_.catalog.Find(name);
    if (graph != nullptr && !graph->finishing() && AwaitsRanking(*graph))
      return graph;
  }
  return nullptr;
}

bool WriteInProgress::Rank(const Budget& budget) {
  constexpr size_t kSlicesOfAnyWrite = 4;
  // The ranks of this revision are those after its sweep.
  if (sweep_ != nullptr) return true;
  while (StoredGraph* graph = NextToRank()) {
    if (ranking_slices_++ >=
        kSlicesOfAnyWrite +
            Weight(entry_) / state_.options.limits.pairs_per_ranking_slice)
      break;
    RankSlice(state_, *graph, revision_);
    if (budget.spent()) return false;
  }
  return true;
}

void WriteInProgress::Repeat() {
  const std::string* first = state_.writers.FirstAnswer(entry_.id);
  if (first != nullptr)
    answer_ = DecodeAnswer(*first, &effects_.outcomes, &results_);
  // The sizes differ only if the writer has used one number for two requests.
  if (const auto* update = std::get_if<UpdateCommand>(&entry_.command))
    effects_.outcomes.resize(update->updates.size());
  const auto* transact = std::get_if<TransactCommand>(&entry_.command);
  if (transact != nullptr && transact->transactions.size() != results_.size()) {
    Fail(Error(Reason::kBadValue,
               "write_id.request is that of another request"));
    return;
  }
  answer_->outcomes = effects_.outcomes;
  answer_->has_values = graph_->options.times || graph_->options.weights;
}

bool WriteInProgress::Fail(absl::Status error) {
  answer_ = std::move(error);
  return true;
}

bool WriteInProgress::Apply(const UpdateCommand& command,
                            const Budget& budget) {
  const Edges& updates = command.updates;
  if (!begun_) {
    // Another replica may have admitted it before it knew of a swap.
    absl::Status fits = CheckUpdate(*graph_, command);
    if (graph_->swapped_at != 0 && graph_->options.times &&
        command.context.now == 0)
      fits.Update(Error(Reason::kGraphSwapped,
                        "the graph has just been swapped with one of another "
                        "kind; repeat the write"));
    if (fits.ok() && !command.context.overwrite)
      fits = graph_->live->CheckSums(updates);
    if (!fits.ok()) return Fail(std::move(fits));
  }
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
  if (graph_->options.event_clock) BeginExpiry(*graph_, 0);
  return true;
}

bool WriteInProgress::Apply(const DeleteVertexCommand& command,
                            const Budget& budget) {
  if (absl::Status fits = CheckDeletion(*graph_, command); !fits.ok())
    return Fail(std::move(fits));
  // The last vertex's sweep need not be waited for, since its size is known.
  while (vertices_begun_ < command.vertex.size()) {
    if (sweep_ != nullptr && (!FinishSweep(*graph_, budget) || budget.spent()))
      return false;
    sweep_ = std::make_unique<Sweep>(
        graph_->live, command.vertex[vertices_begun_++], command.sides,
        command.now, sweeper_.MostListed(*graph_));
    answer_->deleted_edges += sweep_->edges();
  }
  return true;
}

bool WriteInProgress::Apply(const ExpireCommand& command,
                            const Budget& /*budget*/) {
  if (!command.tombstones) {
    BeginExpiry(*graph_, command.now);
  } else if (const auto& tombstones = graph_->live->tombstones()) {
    if (const std::optional<Micros> through =
            tombstones->ExpiredThrough(command.now))
      sweep_ = std::make_unique<Sweep>(tombstones, *through, /*most_listed=*/0);
  }
  return true;
}

void WriteInProgress::BeginExpiry(StoredGraph& graph, Micros now) {
  if (const std::optional<Micros> through = graph.live->ExpiredThrough(now))
    sweep_ = std::make_unique<Sweep>(graph.live, *through,
                                     sweeper_.MostListed(graph));
}

bool WriteInProgress::FinishSweep(StoredGraph& graph, const Budget& budget) {
  if (sweep_ != nullptr && !sweeper_.Run(graph, revision_, *sweep_, budget))
    return false;
  sweep_.reset();
  return true;
}

bool WriteInProgress::Apply(const TransactCommand& command,
                            const Budget& budget) {
  constexpr size_t kTransactionsPerSlice = 16;
  if (!transactor_) transactor_.emplace(&state_, revision_, command.now);
  for (size_t done = 0;; ++done) {
    // What an event clock has made expire goes before the next transaction.
    for (const std::string& name : graphs_) {
      StoredGraph* graph = state_.catalog.Find(name);
      if (graph == nullptr || !graph->options.event_clock) continue;
      if (sweep_ == nullptr) BeginExpiry(*graph, 0);
      if (sweep_ != nullptr && &sweep_->graph() == graph->live.get() &&
          !FinishSweep(*graph, budget))
        return false;
    }
    if (results_.size() == command.transactions.size()) break;
    if (done >= kTransactionsPerSlice && budget.spent()) return false;
    results_.push_back(transactor_->Run(command.transactions[results_.size()]));
  }
  extra_weight_ = transactor_->work() / 8;
  answer_->results = results_;
  return true;
}

bool WriteInProgress::Apply(const AlterGraphCommand& command,
                            const Budget& budget) {
  if (absl::Status fits = CheckAlteration(*graph_, command); !fits.ok())
    return Fail(std::move(fits));
  graph_->copy.reset();
  while (!graph_->live->SetTtl(command.ttl,
                               state_.options.limits.pairs_per_slice)) {
    if (budget.spent()) return false;
  }
  graph_->options.ttl = command.ttl;
  graph_->awaits_expiry.reset();
  state_.catalog.Recount(*graph_);
  if (graph_->options.event_clock) BeginExpiry(*graph_, 0);
  return true;
}

bool WriteInProgress::Apply(const SwapGraphsCommand& command,
                            const Budget& /*budget*/) {
  StoredGraph* other = state_.catalog.Find(command.other);
  if (other == nullptr || other->id == kDefaultGraphId ||
      graph_->id == kDefaultGraphId)
    return Fail(Error(Reason::kGraphNotFound, "the graph has been dropped"));
  state_.catalog.Swap(*graph_, *other);
  for (StoredGraph* graph : {graph_, other}) {
    NoteChange(state_, *graph, revision_);
    graph->swapped_at = revision_;
    graph->history->ForgetThrough(revision_);
  }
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
  extra_weight_ = graph_->live->events();
  state_.catalog.Remove(
      graph_->id, Error(Reason::kGraphNotFound, "the graph has been dropped"));
  return true;
}

bool WriteInProgress::LeavesAlone(const StoredGraph& graph,
                                  const Vertices& subject) {
  if (!begun_ || !graphs_.Has(graph.name)) return true;
  const auto* update = std::get_if<UpdateCommand>(&entry_.command);
  if (update == nullptr || subject.empty()) return false;
  const Vertex a = subject[0];
  const Vertex b = subject[subject.size() - 1];
  // Each such read searches the batch, so only a few may delay it.
  if (subject.size() > 2 || ++reads_let_through_ > kReadsPerBatch) return false;
  const Edges& updates = update->updates;
  for (size_t i = 0; i < effects_.outcomes.size(); ++i) {
    const int ends = static_cast<int>(updates.u[i] == a || updates.u[i] == b) +
                     static_cast<int>(updates.v[i] == a || updates.v[i] == b);
    if (ends >= static_cast<int>(subject.size())) return false;
  }
  return true;
}

}  // namespace vane
