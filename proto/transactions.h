#ifndef VANE_PROTO_TRANSACTIONS_H_
#define VANE_PROTO_TRANSACTIONS_H_

#include "core/edges/transaction.h"
#include "vane/v1/writes.pb.h"

// Converts transactions and their results to and from the API's messages.

namespace vane {

Transaction FromProto(const v1::Transaction& message);
void ToProto(const Transaction& transaction, v1::Transaction* message);
TransactionResult FromProto(const v1::TransactionResult& message);
void ToProto(const TransactionResult& result, v1::TransactionResult* message);

}  // namespace vane

#endif  // VANE_PROTO_TRANSACTIONS_H_
