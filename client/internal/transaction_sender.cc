#include "client/internal/transaction_sender.h"

#include <algorithm>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/strings/str_cat.h"
#include "client/internal/call.h"
#include "client/internal/split.h"
#include "core/formats/text.h"
#include "core/limits.h"
#include "proto/transactions.h"

namespace vane {
namespace {

// This many conditions and writes with the longest names fit in a request.
constexpr size_t kMaxJoinedItems = 512;

using GraphNames = absl::InlinedVector<absl::string_view, 4>;

size_t ItemsOf(const Transaction& transaction) {
  return transaction.require.size() + transaction.writes.size();
}

// Sorted, and each once.
GraphNames GraphsOf(const Transaction& transaction) {
  GraphNames names;
  for (const Condition& item : transaction.require) names.push_back(item.graph);
  for (const EdgeWrite& item : transaction.writes) names.push_back(item.graph);
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

// The paths of one request share a limit on work, so each goes alone.
bool MayJoin(const Transaction& transaction) {
  const auto fits = [](const auto& item) {
    return std::max(item.u.size(), item.v.size()) <= kMaxNameBytes;
  };
  return ItemsOf(transaction) <= kMaxJoinedItems &&
         std::ranges::all_of(transaction.writes, fits) &&
         std::ranges::all_of(transaction.require, [&](const Condition& item) {
           return !item.path && fits(item);
         });
}

absl::StatusOr<TransactionResult> Checked(const Transaction& transaction,
                                          TransactionResult result) {
  VANE_RETURN_IF_ERROR(result.error);
  if (result.failed ? *result.failed >= transaction.require.size()
                    : result.outcomes.size() != transaction.writes.size())
    return MismatchedAnswer();
  return result;
}

}  // namespace

absl::StatusOr<TransactionResult> TransactionSender::Run(
    const Transaction& transaction) {
  if (ItemsOf(transaction) > kMaxTransactionItems)
    return Error(Reason::kBatchTooLarge,
                 absl::StrCat("the transaction has ", ItemsOf(transaction),
                              " conditions and writes, and the limit is ",
                              kMaxTransactionItems));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_.ShardCount());
  if (shards == 1) return RunOn(0, transaction);
  // A graph may have been replaced by one with the other kind of ids.
  if (const auto shard = FindShard(transaction, shards, false); shard.ok()) {
    absl::StatusOr<TransactionResult> result = RunOn(*shard, transaction);
    if (FindReason(result.status()) != Reason::kWrongShard) return result;
  } else if (Cluster::Transient(shard.status())) {
    return shard.status();
  }
  VANE_ASSIGN_OR_RETURN(const uint32_t shard,
                        FindShard(transaction, shards, true));
  return RunOn(shard, transaction);
}

absl::StatusOr<bool> TransactionSender::HasTextIds(const std::string& graph,
                                                   bool fresh) {
  if (graph.empty() || graph == kDefaultGraph) return false;
  if (!fresh) {
    absl::MutexLock lock(&mutex_);
    if (const auto known = text_ids_.find(graph); known != text_ids_.end())
      return known->second;
  }
  VANE_ASSIGN_OR_RETURN(const GraphOptions options,
                        FetchOptions(cluster_, graph));
  absl::MutexLock lock(&mutex_);
  return text_ids_[graph] = options.text_ids;
}

absl::StatusOr<uint32_t> TransactionSender::FindShard(
    const Transaction& transaction, uint32_t shards, bool fresh) {
  if (fresh) {
    for (const absl::string_view graph : GraphsOf(transaction))
      VANE_RETURN_IF_ERROR(HasTextIds(std::string(graph), true).status());
  }
  std::optional<uint32_t> found;
  const auto place = [&](const auto& item) -> absl::Status {
    GraphOptions kind;
    VANE_ASSIGN_OR_RETURN(kind.text_ids, HasTextIds(item.graph, false));
    VANE_ASSIGN_OR_RETURN(const Vertex u, ParseId(kind, item.u));
    VANE_ASSIGN_OR_RETURN(const Vertex v, ParseId(kind, item.v));
    const uint32_t shard = ShardOfPair(u, v, shards);
    const uint32_t first = found.value_or(shard);
    found = first;
    if (shard == first) return absl::OkStatus();
    return Error(
        Reason::kWrongShard,
        absl::StrCat("the transaction needs several shards: its first pair is "
                     "on shard ",
                     first, ", and ", formats::Quote(item.u), " ",
                     formats::Quote(item.v), " is on shard ", shard,
                     ". On shards, keep a transaction to one pair"));
  };
  for (const Condition& condition : transaction.require) {
    if (condition.degree_below || condition.path)
      return Error(Reason::kWrongShard,
                   "the transaction needs several shards: a condition about a "
                   "degree or a path depends on edges of every shard");
    VANE_RETURN_IF_ERROR(place(condition));
  }
  for (const EdgeWrite& write : transaction.writes)
    VANE_RETURN_IF_ERROR(place(write));
  return found.value_or(0);
}

absl::StatusOr<TransactionResult> TransactionSender::RunOn(
    uint32_t shard, const Transaction& transaction) {
  if (!cluster_.is_fork() && MayJoin(transaction)) {
    VANE_ASSIGN_OR_RETURN(std::optional<TransactionResult> result,
                          RunJoined(shard, transaction));
    if (result) return Checked(transaction, *std::move(result));
  }
  v1::TransactRequest request;
  ToProto(transaction, request.mutable_transaction());
  VANE_ASSIGN_OR_RETURN(
      const v1::TransactResponse response,
      Call(cluster_, shard, &v1::Writes::Stub::Transact, std::move(request)));
  return Checked(transaction, FromProto(response.result()));
}

absl::StatusOr<std::optional<TransactionResult>> TransactionSender::RunJoined(
    uint32_t shard, const Transaction& transaction) {
  const GraphNames graphs = GraphsOf(transaction);
  const size_t items = std::max<size_t>(ItemsOf(transaction), 1);
  v1::Transaction message;
  ToProto(transaction, &message);
  int position = 0;
  const auto takes = [&](const Batch& batch) {
    return batch.items + items <= kMaxJoinedItems &&
           std::equal(graphs.begin(), graphs.end(), batch.graphs.begin(),
                      batch.graphs.end());
  };
  const auto add = [&](Batch& batch) {
    position = batch.request.transactions_size();
    if (position == 0) {
      for (const absl::string_view graph : graphs)
        batch.graphs.emplace_back(graph);
    }
    batch.items += items;
    batch.request.add_transactions()->Swap(&message);
  };
  const std::shared_ptr<const Batch> batch = BatchesOf(shard).Join(
      takes, add, [&](Batch& full, bool /*has_turn*/) { Send(shard, full); });
  if (batch->go_alone) return std::nullopt;
  VANE_RETURN_IF_ERROR(batch->status);
  return FromProto(batch->response.results(position));
}

void TransactionSender::Send(uint32_t shard, Batch& batch) {
  int tries = 0;
  batch.status = TryRequest<v1::Writes::Stub>(
      cluster_, shard, &batch.request,
      [&](const Target& target, absl::Duration allowance) {
        ++tries;
        return CallOnce(cluster_, target, &v1::Writes::Stub::BatchTransact,
                        batch.request, &batch.response, allowance);
      });
  if (!batch.status.ok()) {
    batch.go_alone = !Cluster::Transient(batch.status) && tries > 0 &&
                     NeverApplied(batch.status, tries);
    return;
  }
  cluster_.Observe(shard, batch.response.revision());
  if (batch.response.results_size() != batch.request.transactions_size())
    batch.status = MismatchedAnswer();
}

OpenBatches<TransactionSender::Batch>& TransactionSender::BatchesOf(
    uint32_t shard) {
  absl::MutexLock lock(&mutex_);
  return batches_[shard];
}

}  // namespace vane
