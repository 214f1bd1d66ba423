#ifndef VANE_SERVER_JOURNAL_WRITERS_H_
#define VANE_SERVER_JOURNAL_WRITERS_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"
#include "server/journal/entry.h"

namespace vane {

// The last write of each recent writer. Every replay of the journal runs this
// over the same entries, so all decide alike.
//
// A write is exact if it must count once, and its retry get the first answer.
// Answers to those are kept until the writer says that it has them.
class Writers {
 public:
  // Past any of these, the least recent are forgotten.
  static constexpr size_t kMaxWriters = 4096;
  static constexpr size_t kMaxAnswersOfAWriter = 1024;
  static constexpr size_t kMaxAnswerBytes = size_t{8} << 20;

  enum Verdict {
    kNew,
    kRepeated,    // A retry of a request that has been applied.
    kSuperseded,  // A try that its writer has given up.
    kForgotten,   // An exact write that may be a retry, with no answer kept.
  };
  Verdict Take(uint64_t revision, WriteId id, bool exact);
  // Call when the write that was taken last has succeeded, with its answer if
  // it is exact. The retry of a request that failed is new.
  void NoteApplied(WriteId id, std::optional<std::string> answer);
  // Null unless it is kept.
  const std::string* FirstAnswer(WriteId id) const;

  // For snapshots. Format 1 has no request numbers, and format 2 no answers.
  std::string Encode(int format) const;
  static std::optional<Writers> Decode(absl::string_view bytes, int format);

 private:
  struct Answer {
    uint64_t request;
    std::string bytes;
  };
  struct Last {
    uint64_t revision = 0;
    uint64_t sequence = 0;
    uint64_t request = 0;
    // The writer may have been forgotten before. If so, its requests up to
    // `doubted_request` may have been applied, by the revision
    // `doubted_revision`.
    uint64_t doubted_request = 0;
    uint64_t doubted_revision = 0;
    std::vector<Answer> answers;  // By rising request.
  };

  static size_t BytesOf(const Answer& answer) {
    return sizeof(Answer) + answer.bytes.size();
  }
  void ForgetAnswers(Last& last, uint64_t through_request);

  absl::flat_hash_map<uint64_t, Last> last_;
  std::map<uint64_t, uint64_t> by_revision_;  // To the writer.
  size_t answer_bytes_ = 0;
  bool any_exact_ = false;  // Whether any write so far has been.
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_WRITERS_H_
