#ifndef VANE_TESTS_SIM_MODEL_H_
#define VANE_TESTS_SIM_MODEL_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/base/reason.h"
#include "server/journal/entry.h"
#include "tests/core/edges/edge_model.h"

namespace vane::sim {

using Change = EdgeModel::Change;

// What one write must do and answer.
struct Expected {
  const EdgeModel::Changes& ChangesOf(GraphId graph) const;

  Reason error = Reason::kUnspecified;
  std::vector<Outcome> outcomes;
  std::map<GraphId, EdgeModel::Changes> changes;
  bool created = false;
  uint64_t deleted_edges = 0;
  std::vector<TransactionResult> results;
  // For a retry that gets its first answer: the revision of that.
  uint64_t first_revision = 0;
};

// Why a graph of this kind does not take the command, if it does not.
Reason Misfit(const Command& command, const GraphOptions& graph);

struct ModelGraph {
  std::string name;
  EdgeModel model;
  uint64_t swapped_at = 0;
};

// The whole database at one revision, as the API describes it.
class Model {
 public:
  Model() { graphs_[kDefaultGraphId].name = kDefaultGraph; }

  // Applies the entry of the next revision.
  Expected Apply(const Entry& entry);

  uint64_t revision() const { return revision_; }
  const std::map<GraphId, ModelGraph>& graphs() const { return graphs_; }
  // Null if there is none.
  const std::pair<const GraphId, ModelGraph>* Find(
      const std::string& name) const;
  // Why the graphs do not take the transaction, if they do not.
  Reason MisfitOf(const Transaction& transaction) const;

 private:
  Expected Run(const Entry& entry);
  Expected Swap(GraphId a, GraphId b);
  // model_transactions.cc
  TransactionResult Run(const Transaction& transaction, Micros now,
                        Expected* expected);
  bool Holds(const Condition& condition) const;

  uint64_t revision_ = 0;
  std::map<GraphId, ModelGraph> graphs_;
  std::map<uint64_t, WriteId> writers_;
  // To the requests that must count once, by writer and request.
  std::map<std::pair<uint64_t, uint64_t>, Expected> answers_;
};

// Every committed write in order, with what it must have done.
class Ledger {
 public:
  struct Record {
    Entry entry;
    Expected expected;
  };

  void Commit(const Entry& entry) {
    records_.push_back({entry, head_.Apply(entry)});
  }
  // Forgets the revisions after this one, which a power cut has taken.
  void CutBackTo(uint64_t revision);

  const Model& head() const { return head_; }
  uint64_t revision() const { return records_.size(); }
  const Record& at(uint64_t revision) const {
    return records_.at(revision - 1);
  }
  // Rises whenever revisions are lost, since their numbers are used again.
  int losses() const { return losses_; }

 private:
  std::vector<Record> records_;
  Model head_;
  int losses_ = 0;
};

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_MODEL_H_
