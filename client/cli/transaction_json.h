#ifndef VANE_CLIENT_CLI_TRANSACTION_JSON_H_
#define VANE_CLIENT_CLI_TRANSACTION_JSON_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "client/cli/json.h"
#include "core/edges/transaction.h"

// A transaction and its result in JSON, as docs/cli.md describes them.

namespace vane {

// An error names the key that is unknown, repeated, missing or of a wrong type.
// A condition or a write that names no graph is about `default_graph`.
absl::StatusOr<Transaction> ParseTransaction(absl::string_view text,
                                             const std::string& default_graph);
absl::StatusOr<Transaction> ReadTransaction(const Json& json,
                                            const std::string& default_graph);

// `result` must be that of `transaction`.
Json ResultJson(const Transaction& transaction,
                const TransactionResult& result);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_TRANSACTION_JSON_H_
