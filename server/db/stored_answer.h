#ifndef VANE_SERVER_DB_STORED_ANSWER_H_
#define VANE_SERVER_DB_STORED_ANSWER_H_

#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "server/db/write_lanes.h"

// The form in which Writers keeps the answer to an exact write: see
// docs/storage.md.

namespace vane {

std::string EncodeAnswer(const Applied& answer);
// The answer refers to `outcomes` and `results`.
Applied DecodeAnswer(absl::string_view bytes, std::vector<Outcome>* outcomes,
                     std::vector<TransactionResult>* results);

}  // namespace vane

#endif  // VANE_SERVER_DB_STORED_ANSWER_H_
