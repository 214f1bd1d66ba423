#include "server/journal/jetstream/sequencer.h"

#include <algorithm>
#include <utility>

#include "server/journal/bytes.h"
#include "server/journal/codec.h"

namespace vane {

std::string Part::Encode() const {
  std::string out;
  out.reserve(bytes.size() + 80);
  PutVarint(&out, format);
  PutFixed(&out, server);
  PutVarint(&out, epoch);
  PutVarint(&out, index);
  PutVarint(&out, last);
  PutFixed(&out, write_id.writer);
  PutVarint(&out, write_id.sequence);
  PutString(&out, bytes);
  return Seal(std::move(out));
}

std::optional<Part> Part::Decode(absl::string_view message) {
  ByteReader in = ByteReader::Unseal(message);
  const uint64_t format = in.Varint();
  if (format < 1 || format > kFormatVersion) return std::nullopt;
  // A braced list is evaluated in order.
  Part part = {in.Fixed(),
               in.Varint(),
               in.Varint(),
               in.Varint() != 0,
               {in.Fixed(), in.Varint()},
               std::string(in.String()),
               static_cast<int>(format)};
  if (!in.done()) return std::nullopt;
  return part;
}

std::deque<absl::string_view> Part::Entries() const {
  if (format == 1) return {bytes};
  std::deque<absl::string_view> entries;
  ByteReader in(bytes);
  while (!in.rest().empty()) entries.push_back(in.String());
  if (!in.ok()) entries.clear();
  return entries;
}

Sequencer::Verdict Sequencer::Take(uint64_t position, Part& part) {
  auto found = servers_.find(part.server);
  if (found == servers_.end() || part.epoch > found->second.epoch) {
    if (part.index != 0) return kEarly;
    found = servers_.insert_or_assign(part.server, Server{position, part.epoch})
                .first;
    if (servers_.size() > kMaxServers)
      servers_.erase(std::min_element(servers_.begin(), servers_.end(),
                                      [](const auto& a, const auto& b) {
                                        return a.second.heard < b.second.heard;
                                      }));
  }
  Server& server = found->second;
  if (part.epoch < server.epoch || part.index < server.next_index)
    return kStale;
  if (part.index > server.next_index) return kEarly;
  format_ = std::max(format_, part.format);
  server.heard = position;
  ++server.next_index;
  if (!part.last || !server.partial.empty()) {
    server.partial += part.bytes;
    if (!part.last) return kPartial;
    part.bytes = std::exchange(server.partial, {});
  }
  return kComplete;
}

uint64_t Sequencer::AssignRevisions(uint64_t position, uint64_t count) {
  return position +
         std::exchange(revision_offset_, revision_offset_ + count - 1);
}

std::string Sequencer::Encode(int format) const {
  std::string out;
  if (format >= 2) PutVarint(&out, revision_offset_);
  PutVarint(&out, servers_.size());
  for (const auto& [id, server] : servers_) {
    PutFixed(&out, id);
    PutVarint(&out, server.heard);
    PutVarint(&out, server.epoch);
    PutVarint(&out, server.next_index);
    PutString(&out, server.partial);
  }
  return out;
}

std::optional<Sequencer> Sequencer::Decode(ByteReader& in, int format) {
  Sequencer sequencer;
  sequencer.format_ = format;
  if (format >= 2) sequencer.revision_offset_ = in.Varint();
  for (uint64_t left = in.Varint(); left > 0 && in.ok(); --left) {
    const uint64_t id = in.Fixed();
    sequencer.servers_[id] = {in.Varint(), in.Varint(), in.Varint(),
                              std::string(in.String())};
  }
  if (!in.ok()) return std::nullopt;
  return sequencer;
}

}  // namespace vane
