#include "server/journal/codec.h"

#include <utility>

#include "core/edges/validate.h"
#include "core/limits.h"
#include "server/journal/bytes.h"
#include "server/journal/field_codec.h"
#include "server/journal/pair_codec.h"
#include "server/journal/transaction_codec.h"

namespace vane {
namespace {

enum SectionKind : uint8_t {
  kGraphSection = 0,
  kListChunk = 1,
  kValueChunk = 2,
  kHistorySection = 3
};

void PutCommand(const UpdateCommand& command, std::string* out) {
  const Edges& updates = command.updates;
  if (!updates.u.named() && updates.times.empty() && updates.weights.empty() &&
      command.context == WriteContext())
    return PutPairs(updates.numbers(), out);
  PutVarint(out, kGeneralUpdate);
  PutVarint(out, command.context.now);
  PutFlags({command.context.expiry, command.context.ends_past_deadlines,
            command.context.overwrite},
           out);
  PutEdges(updates, updates.remove, updates, out);
}

void PutCommand(const DeleteVertexCommand& command, std::string* out) {
  if (FormatOf({command}) >= 3) {
    PutVarint(out, kDeleteVertices);
    PutVertices(command.vertex, out);
    PutVarint(out, static_cast<uint64_t>(command.sides));
    return PutVarint(out, command.now);
  }
  const Vertex vertex = command.vertex[0];
  PutVarint(out, vertex.named() ? kDeleteName : kDeleteNumber);
  vertex.named() ? PutString(out, vertex.name) : PutVarint(out, vertex.number);
}

void PutCommand(const CreateGraphCommand& command, std::string* out) {
  PutVarint(out, kCreateGraph);
  PutString(out, command.name);
  PutGraphOptions(command.options, out);
}

void PutCommand(const DropGraphCommand& /*command*/, std::string* out) {
  PutVarint(out, kDropGraph);
}

void PutCommand(const ExpireCommand& command, std::string* out) {
  PutVarint(out, kExpire);
  PutVarint(out, command.now);
  PutVarint(out, command.tombstones);
}

void PutCommand(const TransactCommand& command, std::string* out) {
  PutVarint(out, kTransact);
  PutTransactions(command.transactions, out);
  PutVarint(out, command.now);
}

void PutCommand(const AlterGraphCommand& command, std::string* out) {
  PutVarint(out, kAlterGraph);
  PutVarint(out, command.ttl ? *command.ttl + 1 : 0);
}

void PutCommand(const SwapGraphsCommand& command, std::string* out) {
  PutVarint(out, kSwapGraphs);
  PutVarint(out, command.other);
}

void PutHistory(const HistorySection& history, std::string* out) {
  PutVarint(out, history.graph);
  PutVarint(out, history.floor);
  for (const ChangeRecord& record : history.records) {
    PutVarint(out, record.revision);
    PutString(out, record.edges);
    PutString(out, {reinterpret_cast<const char*>(record.outcomes.data()),
                    record.outcomes.size()});
  }
}

std::optional<HistorySection> ReadHistory(ByteReader& in) {
  HistorySection history = {in.Varint(), in.Varint()};
  while (in.ok() && !in.rest().empty()) {
    ChangeRecord record = {in.Varint(), std::string(in.String())};
    for (const char outcome : in.String())
      record.outcomes.push_back(static_cast<Outcome>(outcome));
    const std::optional<Edges> edges = DecodeEdges(record.edges);
    if (!edges || edges->empty() ||
        (record.outcomes.size() != 1 &&
         record.outcomes.size() != edges->size()))
      in.Fail();
    history.records.push_back(std::move(record));
  }
  if (!in.done()) return std::nullopt;
  return history;
}

Command ReadCommand(uint64_t kind, ByteReader& in) {
  switch (kind) {
    case kInserts:
    case kMixed:
    case kPackedInserts:
    case kPackedMixed: {
      Batch pairs = ReadPairs(kind, in);
      return UpdateCommand{{{std::move(pairs.u)},
                            {std::move(pairs.v)},
                            std::move(pairs.remove)}};
    }
    case kGeneralUpdate: {
      const Micros now = ReadTime(in);
      const uint64_t flags = in.Varint();
      const WriteContext context = {now, (flags & 1) != 0, (flags & 2) != 0,
                                    (flags & 4) != 0};
      return UpdateCommand{ReadEdges(in), context};
    }
    case kDeleteNumber:
      return DeleteVertexCommand{{{in.Varint()}}};
    case kDeleteName: {
      DeleteVertexCommand command;
      command.vertex.names.Add(in.String());
      if (!IsValidName(command.vertex.names[0])) in.Fail();
      return command;
    }
    case kCreateGraph:
      return CreateGraphCommand{ReadGraphName(in), ReadGraphOptions(in)};
    case kDropGraph:
      return DropGraphCommand();
    case kExpire:
      return ExpireCommand{ReadTime(in), in.Varint() != 0};
    case kDeleteVertices: {
      DeleteVertexCommand command = {
          ReadVertices(in), static_cast<Sides>(in.Varint()), ReadTime(in)};
      if (command.sides > Sides::kIn || !ValidateVertices(command.vertex).ok())
        in.Fail();
      return command;
    }
    case kTransact:
      return TransactCommand{ReadTransactions(in), ReadTime(in)};
    case kAlterGraph: {
      const uint64_t stored = in.Varint();
      if (stored > kMaxTtl + 1) in.Fail();
      return stored == 0 ? AlterGraphCommand() : AlterGraphCommand{stored - 1};
    }
    case kSwapGraphs:
      return SwapGraphsCommand{in.Varint()};
    default:
      in.Fail();
      return {};
  }
}

}  // namespace

std::string EncodeEntry(const Entry& entry, int format) {
  std::string out;
  if (format >= 2 && entry.id.writer != 0) {
    PutVarint(&out, kWriteIdPrefix);
    PutFixed(&out, entry.id.writer);
    PutVarint(&out, entry.id.sequence);
    PutVarint(&out, entry.id.request);
  }
  if (FormatOf({.id = entry.id}) >= 3) {
    PutVarint(&out, kRetryPrefix);
    PutVarint(&out, entry.id.answered);
    PutVarint(&out, entry.id.first_try);
    PutVarint(&out, entry.id.known_revision);
  }
  if (entry.graph != kDefaultGraphId) {
    PutVarint(&out, kGraphPrefix);
    PutVarint(&out, entry.graph);
  }
  std::visit([&](const auto& command) { PutCommand(command, &out); },
             entry.command);
  return out;
}

std::optional<Entry> DecodeEntry(absl::string_view bytes) {
  ByteReader in(bytes);
  Entry entry;
  uint64_t kind = in.Varint();
  if (kind == kWriteIdPrefix) {
    entry.id = {in.Fixed(), in.Varint(), in.Varint()};
    kind = in.Varint();
  }
  if (kind == kRetryPrefix) {
    entry.id.answered = in.Varint();
    entry.id.first_try = in.Varint() != 0;
    entry.id.known_revision = in.Varint();
    kind = in.Varint();
  }
  if (kind == kGraphPrefix) {
    entry.graph = in.Varint();
    kind = in.Varint();
  }
  entry.command = ReadCommand(kind, in);
  const auto* update = std::get_if<UpdateCommand>(&entry.command);
  if (!in.done() ||
      (update != nullptr && !ValidateUpdates(update->updates).ok()))
    return std::nullopt;
  return entry;
}

std::string EncodeSection(Section section, int format) {
  std::string out;
  if (const auto* graph = std::get_if<GraphSection>(&section)) {
    PutVarint(&out, kGraphSection);
    PutVarint(&out, graph->id);
    PutString(&out, graph->name);
    PutGraphOptions(graph->options, &out);
    PutVarint(&out, graph->changed_at);
    PutVarint(&out, graph->edges);
    if (graph->options.event_clock || graph->swapped_at != 0) {
      PutVarint(&out, graph->event_clock);
      PutVarint(&out, graph->swapped_at);
    }
    return out;
  }
  if (const auto* history = std::get_if<HistorySection>(&section)) {
    PutVarint(&out, kHistorySection);
    PutHistory(*history, &out);
    return out;
  }
  auto& chunk = std::get<Chunk>(section);
  if (format == 1) return EncodeLists(std::move(chunk.arcs));
  // Sorting makes the edges smaller, but would part them from their values.
  const bool bare = chunk.times.empty() && chunk.weights.empty();
  PutVarint(&out, bare ? kListChunk : kValueChunk);
  PutVarint(&out, chunk.graph);
  PutVarint(&out, chunk.first_vertex);
  PutVertices(chunk.vertices, &out);
  if (bare) return out + EncodeLists(std::move(chunk.arcs));
  PutColumn(chunk.arcs.u, &out);
  PutColumn(chunk.arcs.v, &out);
  PutValues(chunk, &out);
  return out;
}

std::optional<Section> DecodeSection(absl::string_view bytes, int format) {
  ByteReader in(bytes);
  const uint64_t kind = format == 1 ? uint64_t{kListChunk} : in.Varint();
  if (kind == kGraphSection) {
    GraphSection graph = {in.Varint(), ReadGraphName(in), ReadGraphOptions(in),
                          in.Varint(), in.Varint()};
    if (!in.rest().empty()) {
      graph.event_clock = ReadTime(in);
      graph.swapped_at = in.Varint();
    }
    if (!in.done()) return std::nullopt;
    return graph;
  }
  if (kind == kHistorySection) return ReadHistory(in);
  Chunk chunk;
  if (format > 1) {
    chunk.graph = in.Varint();
    chunk.first_vertex = in.Varint();
    chunk.vertices = ReadVertices(in);
  }
  if (kind == kListChunk) {
    std::optional<Batch> arcs = DecodeLists(in.Bytes(in.rest().size()));
    if (!arcs) return std::nullopt;
    chunk.arcs = *std::move(arcs);
  } else if (kind == kValueChunk) {
    chunk.arcs = {ReadColumn<uint64_t>(in), ReadColumn<uint64_t>(in)};
    ReadValues(in, &chunk);
  }
  if (kind > kValueChunk || !in.done() ||
      chunk.arcs.u.size() != chunk.arcs.v.size())
    return std::nullopt;
  return chunk;
}

std::string EncodeEdges(const Edges& pairs, const Effects& effects) {
  std::string out;
  out.reserve(pairs.name_bytes() + 16 * pairs.size() + 64);
  PutEdges(pairs, {}, effects, &out);
  out.shrink_to_fit();
  return out;
}

std::optional<Edges> DecodeEdges(absl::string_view bytes) {
  ByteReader in(bytes);
  Edges edges = ReadEdges(in);
  if (!in.done()) return std::nullopt;
  return edges;
}

}  // namespace vane
