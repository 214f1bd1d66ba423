#include "server/journal/writers.h"

#include <algorithm>

#include "server/journal/bytes.h"

namespace vane {

Writers::Verdict Writers::Take(uint64_t revision, WriteId id) {
  if (id.writer == 0) return kNew;
  const auto [found, fresh] = last_.try_emplace(id.writer);
  Last& last = found->second;
  if (!fresh && id.sequence <= last.sequence) return kSuperseded;
  const bool repeated = id.request != 0 && id.request <= last.request;
  if (!fresh) by_revision_.erase(last.revision);
  last = {revision, id.sequence, last.request};
  by_revision_.emplace_hint(by_revision_.end(), revision, id.writer);
  if (by_revision_.size() > kMaxWriters)
    last_.erase(by_revision_.extract(by_revision_.begin()).mapped());
  return repeated ? kRepeated : kNew;
}

void Writers::NoteApplied(WriteId id) {
  if (const auto found = last_.find(id.writer); found != last_.end())
    found->second.request = std::max(found->second.request, id.request);
}

std::string Writers::Encode(int format) const {
  std::string out;
  for (const auto& [revision, writer] : by_revision_) {
    const Last& last = last_.at(writer);
    PutFixed(&out, writer);
    PutVarint(&out, revision);
    PutVarint(&out, last.sequence);
    if (format >= 2) PutVarint(&out, last.request);
  }
  return out;
}

std::optional<Writers> Writers::Decode(absl::string_view bytes, int format) {
  Writers writers;
  for (ByteReader in(bytes); !in.rest().empty();) {
    const uint64_t writer = in.Fixed();
    // A braced list is evaluated in order.
    const Last last = {in.Varint(), in.Varint(), format >= 2 ? in.Varint() : 0};
    if (!in.ok() || !writers.last_.emplace(writer, last).second ||
        !writers.by_revision_.emplace(last.revision, writer).second)
      return std::nullopt;
  }
  return writers;
}

}  // namespace vane
