#include "server/journal/transaction_codec.h"

#include <bit>
#include <optional>

#include "core/limits.h"

namespace vane {
namespace {

// A varint that is 1 if there is a value, and then the value's bits as one.
template <typename T>
void PutOptional(const std::optional<T>& value, std::string* out) {
  PutVarint(out, value.has_value());
  if (!value) return;
  if constexpr (sizeof(T) == sizeof(uint64_t)) {
    PutVarint(out, std::bit_cast<uint64_t>(*value));
  } else {
    PutVarint(out, *value);
  }
}

template <typename T>
void ReadOptional(ByteReader& in, std::optional<T>* value) {
  if (in.Varint() == 0) return;
  if constexpr (sizeof(T) == sizeof(uint64_t)) {
    *value = std::bit_cast<T>(in.Varint());
  } else {
    *value = in.Varint() != 0;
  }
}

// The fields that conditions and writes share.
template <typename Item>
void PutItem(const Item& item, std::string* out) {
  for (const std::string* text : {&item.graph, &item.u, &item.v})
    PutString(out, *text);
  PutOptional(item.time, out);
  PutOptional(item.weight, out);
}

template <typename Item>
void ReadItem(ByteReader& in, Item* item) {
  for (std::string* text : {&item->graph, &item->u, &item->v})
    *text = std::string(in.String());
  ReadOptional(in, &item->time);
  ReadOptional(in, &item->weight);
}

// Each element takes at least a byte, so a damaged count cannot allocate much.
size_t ReadCount(ByteReader& in) {
  const uint64_t count = in.Varint();
  if (count > kMaxTransactionItems || count > in.rest().size()) in.Fail();
  return in.ok() ? count : 0;
}

}  // namespace

void PutTransactions(const std::vector<Transaction>& transactions,
                     std::string* out) {
  PutVarint(out, transactions.size());
  for (const Transaction& transaction : transactions) {
    PutVarint(out, transaction.require.size());
    for (const Condition& condition : transaction.require) {
      PutItem(condition, out);
      PutOptional(condition.present, out);
      PutOptional(condition.degree_below, out);
      PutOptional(condition.path, out);
      PutVarint(out, condition.incoming);
      PutVarint(out, condition.max_hops);
    }
    PutVarint(out, transaction.writes.size());
    for (const EdgeWrite& write : transaction.writes) {
      PutItem(write, out);
      PutVarint(out, write.remove);
    }
  }
}

std::vector<Transaction> ReadTransactions(ByteReader& in) {
  std::vector<Transaction> transactions(ReadCount(in));
  for (Transaction& transaction : transactions) {
    transaction.require.resize(ReadCount(in));
    for (Condition& condition : transaction.require) {
      ReadItem(in, &condition);
      ReadOptional(in, &condition.present);
      ReadOptional(in, &condition.degree_below);
      ReadOptional(in, &condition.path);
      condition.incoming = in.Varint() != 0;
      condition.max_hops = in.Varint();
    }
    transaction.writes.resize(ReadCount(in));
    for (EdgeWrite& write : transaction.writes) {
      ReadItem(in, &write);
      write.remove = in.Varint() != 0;
    }
  }
  return transactions;
}

}  // namespace vane
