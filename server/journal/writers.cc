#include "server/journal/writers.h"

#include <algorithm>
#include <utility>

#include "server/journal/bytes.h"

namespace vane {

Writers::Verdict Writers::Take(uint64_t revision, WriteId id, bool exact) {
  if (id.writer == 0) return kNew;
  const auto [found, fresh] = last_.try_emplace(id.writer);
  Last& last = found->second;
  if (!fresh && id.sequence <= last.sequence) return kSuperseded;
  if (fresh && any_exact_ && by_revision_.size() == kMaxWriters) {
    // Each earlier request took at least one earlier number of the sequence.
    last.doubted_request =
        std::max<uint64_t>(id.first_try ? id.request : id.sequence, 1) - 1;
    last.doubted_revision = by_revision_.begin()->first - 1;
  }
  any_exact_ |= exact;
  if (!fresh) by_revision_.erase(last.revision);
  last.revision = revision;
  last.sequence = id.sequence;
  ForgetAnswers(last, id.answered);

  Verdict verdict = kNew;
  if (id.request != 0 && id.request <= last.request) {
    verdict = exact && FirstAnswer(id) == nullptr ? kForgotten : kRepeated;
  } else if (exact && id.request != 0 && !id.first_try &&
             id.request <= last.doubted_request &&
             id.known_revision < last.doubted_revision) {
    verdict = kForgotten;
  }
  by_revision_.emplace_hint(by_revision_.end(), revision, id.writer);
  if (by_revision_.size() > kMaxWriters) {
    const auto oldest =
        last_.find(by_revision_.extract(by_revision_.begin()).mapped());
    ForgetAnswers(oldest->second, UINT64_MAX);
    last_.erase(oldest);
  }
  return verdict;
}

void Writers::NoteApplied(WriteId id, std::optional<std::string> answer) {
  const auto found = last_.find(id.writer);
  if (found == last_.end() || id.request <= found->second.request) return;
  Last& last = found->second;
  last.request = id.request;
  if (!answer) return;
  if (last.answers.size() == kMaxAnswersOfAWriter)
    ForgetAnswers(last, last.answers[kMaxAnswersOfAWriter / 4].request);
  last.answers.push_back({id.request, *std::move(answer)});
  answer_bytes_ += BytesOf(last.answers.back());
  if (answer_bytes_ <= kMaxAnswerBytes) return;
  // Well below the limit, so that this walk is seldom made.
  constexpr size_t kLeft = kMaxAnswerBytes - kMaxAnswerBytes / 8;
  for (auto at = by_revision_.begin(); answer_bytes_ > kLeft; ++at) {
    Last& oldest = last_.at(at->second);
    while (answer_bytes_ > kLeft && !oldest.answers.empty())
      ForgetAnswers(oldest, oldest.answers[oldest.answers.size() / 4].request);
  }
}

void Writers::ForgetAnswers(Last& last, uint64_t through_request) {
  auto end = last.answers.begin();
  for (; end != last.answers.end() && end->request <= through_request; ++end)
    answer_bytes_ -= BytesOf(*end);
  last.answers.erase(last.answers.begin(), end);
  if (last.answers.capacity() > 4 * last.answers.size() + 4)
    last.answers.shrink_to_fit();
}

const std::string* Writers::FirstAnswer(WriteId id) const {
  const auto last = last_.find(id.writer);
  if (last == last_.end()) return nullptr;
  const std::vector<Answer>& answers = last->second.answers;
  const auto found = std::ranges::find(answers, id.request, &Answer::request);
  return found == answers.end() ? nullptr : &found->bytes;
}

std::string Writers::Encode(int format) const {
  std::string out;
  if (format >= 3) PutVarint(&out, any_exact_);
  for (const auto& [revision, writer] : by_revision_) {
    const Last& last = last_.at(writer);
    PutFixed(&out, writer);
    PutVarint(&out, revision);
    PutVarint(&out, last.sequence);
    if (format >= 2) PutVarint(&out, last.request);
    if (format < 3) continue;
    PutVarint(&out, last.doubted_request);
    PutVarint(&out, last.doubted_revision);
    PutVarint(&out, last.answers.size());
    for (const Answer& answer : last.answers) {
      PutVarint(&out, answer.request);
      PutString(&out, answer.bytes);
    }
  }
  return out;
}

std::optional<Writers> Writers::Decode(absl::string_view bytes, int format) {
  Writers writers;
  ByteReader in(bytes);
  writers.any_exact_ = format >= 3 && in.Varint() != 0;
  while (!in.rest().empty()) {
    const uint64_t writer = in.Fixed();
    // A braced list is evaluated in order.
    Last last = {in.Varint(), in.Varint(), format >= 2 ? in.Varint() : 0};
    if (format >= 3) {
      last.doubted_request = in.Varint();
      last.doubted_revision = in.Varint();
      for (uint64_t left = in.Varint(); in.ok() && left > 0; --left) {
        last.answers.push_back({in.Varint(), std::string(in.String())});
        writers.answer_bytes_ += BytesOf(last.answers.back());
      }
    }
    if (!in.ok() ||
        !writers.by_revision_.emplace(last.revision, writer).second ||
        !writers.last_.emplace(writer, std::move(last)).second)
      return std::nullopt;
  }
  return writers;
}

}  // namespace vane
