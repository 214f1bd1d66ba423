#ifndef VANE_SERVER_JOURNAL_TRANSACTION_CODEC_H_
#define VANE_SERVER_JOURNAL_TRANSACTION_CODEC_H_

#include <string>
#include <vector>

#include "core/edges/transaction.h"
#include "server/journal/bytes.h"

// The stored form of transactions: see docs/storage.md.

namespace vane {

void PutTransactions(const std::vector<Transaction>& transactions,
                     std::string* out);
std::vector<Transaction> ReadTransactions(ByteReader& in);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_TRANSACTION_CODEC_H_
