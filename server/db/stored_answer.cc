#include "server/db/stored_answer.h"

#include <algorithm>

#include "core/base/reason.h"
#include "server/journal/bytes.h"

namespace vane {
namespace {

// Their number, and a string of them, two to a byte. If all are the same, the
// string has only the first.
void PutOutcomes(absl::Span<const Outcome> outcomes, std::string* out) {
  PutVarint(out, outcomes.size());
  if (outcomes.empty()) return;
  const bool alike =
      std::equal(outcomes.begin() + 1, outcomes.end(), outcomes.begin());
  std::string packed(alike ? 1 : (outcomes.size() + 1) / 2, 0);
  for (size_t i = 0; i < packed.size(); ++i) {
    const Outcome second = outcomes[std::min(2 * i + 1, outcomes.size() - 1)];
    packed[i] = static_cast<char>(static_cast<int>(outcomes[2 * i]) |
                                  static_cast<int>(second) << 4);
  }
  PutString(out, packed);
}

std::vector<Outcome> ReadOutcomes(ByteReader& in) {
  std::vector<Outcome> outcomes(std::min<uint64_t>(in.Varint(), kMaxBatch));
  const absl::string_view packed = outcomes.empty() ? "" : in.String();
  for (size_t i = 0; !packed.empty() && i < outcomes.size(); ++i)
    outcomes[i] = static_cast<Outcome>(
        packed[std::min(i / 2, packed.size() - 1)] >> 4 * (i % 2) & 15);
  return outcomes;
}

}  // namespace

std::string EncodeAnswer(const Applied& answer) {
  std::string out;
  PutVarint(&out, answer.revision);
  PutVarint(&out, answer.has_values);
  PutVarint(&out, answer.deleted_edges);
  PutOutcomes(answer.outcomes, &out);
  for (const TransactionResult& result : answer.results) {
    PutVarint(&out, result.failed ? *result.failed + 1 : 0);
    PutOutcomes(result.outcomes, &out);
    PutVarint(&out, static_cast<uint64_t>(FindReason(result.error)));
  }
  return out;
}

Applied DecodeAnswer(absl::string_view bytes, std::vector<Outcome>* outcomes,
                     std::vector<TransactionResult>* results) {
  ByteReader in(bytes);
  Applied answer = {.revision = in.Varint(),
                    .has_values = in.Varint() != 0,
                    .deleted_edges = in.Varint()};
  *outcomes = ReadOutcomes(in);
  while (in.ok() && !in.rest().empty()) {
    TransactionResult& result = results->emplace_back();
    if (const uint64_t failed = in.Varint(); failed != 0)
      result.failed = failed - 1;
    result.outcomes = ReadOutcomes(in);
    // A message's words may differ between releases, so it is no part of the
    // state.
    if (const uint64_t reason = in.Varint(); reason != 0)
      result.error = Error(
          static_cast<Reason>(reason),
          "the transaction failed for this reason when it was first tried");
  }
  answer.outcomes = *outcomes;
  answer.results = *results;
  return answer;
}

}  // namespace vane
