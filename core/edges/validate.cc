#include "core/edges/validate.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/limits.h"
#include "core/orient/spec.h"

namespace vane {
namespace {

bool IsAllAscii(absl::string_view text) {
  uint8_t bits = 0;
  for (const char c : text) bits |= c;
  return bits < 0x80;
}

// Rejects overlong forms, surrogates and code points past U+10FFFF.
bool IsWellFormedUtf8(absl::string_view text) {
  constexpr uint32_t kLeast[] = {0, 0x80, 0x800, 0x10000};
  for (size_t i = 0; i < text.size();) {
    const auto lead = static_cast<uint8_t>(text[i++]);
    if (lead < 0x80) continue;
    const int more = std::countl_one(lead) - 1;
    if (more < 1 || more > 3 || i + more > text.size()) return false;
    uint32_t point = lead & (0x3f >> more);
    for (const size_t end = i + more; i < end; ++i) {
      if ((text[i] & 0xc0) != 0x80) return false;
      point = point << 6 | (text[i] & 0x3f);
    }
    if (point < kLeast[more] || point > 0x10ffff || point >> 11 == 0x1b)
      return false;
  }
  return true;
}

absl::Status CheckLength(size_t pairs, size_t length, const char* column) {
  if (length == 0 || length == pairs) return absl::OkStatus();
  return Error(
      Reason::kLengthMismatch,
      absl::StrCat("u has ", pairs, " entries and ", column, " has ", length,
                   "; ", column, " must be empty or of equal length"));
}

// The first inserted pair with equal ends, or size().
size_t FindSelfLoop(const Edges& updates) {
  const auto first = [&](const auto& u, const auto& v) {
    size_t i = 0;
    while (i < u.size() && (u[i] != v[i] || updates.removes(i))) ++i;
    return i;
  };
  return updates.u.named() ? first(updates.u.names, updates.v.names)
                           : first(updates.u.numbers, updates.v.numbers);
}

}  // namespace

bool IsValidName(absl::string_view name) {
  return !name.empty() && name.size() <= kMaxNameBytes &&
         IsWellFormedUtf8(name);
}

absl::Status ValidateVertices(const Vertices& vertices) {
  if (vertices.named() && !vertices.numbers.empty())
    return Error(Reason::kWrongIdKind, "the request has numbers and names");
  if (vertices.size() > kMaxBatch)
    return Error(
        Reason::kBatchTooLarge,
        absl::StrCat("the batch has ", vertices.size(),
                     " entries and the limit is ", kMaxBatch, "; split it"));
  const NameList& names = vertices.names;
  const bool ascii = IsAllAscii(names.text);
  for (size_t i = 0; i < names.size(); ++i) {
    if (ascii ? names[i].size() - 1 < kMaxNameBytes : IsValidName(names[i]))
      continue;
    return Error(Reason::kBadName,
                 absl::StrCat("the name at position ", i, " is not 1 to ",
                              kMaxNameBytes, " bytes of UTF-8"));
  }
  return absl::OkStatus();
}

absl::Status ValidatePairs(const Edges& pairs) {
  if (pairs.v.size() != pairs.size())
    return Error(Reason::kLengthMismatch,
                 absl::StrCat("u has ", pairs.size(), " entries and v has ",
                              pairs.v.size(), "; their lengths must be equal"));
  VANE_RETURN_IF_ERROR(
      CheckLength(pairs.size(), pairs.remove.size(), "remove"));
  VANE_RETURN_IF_ERROR(CheckLength(pairs.size(), pairs.times.size(), "times"));
  VANE_RETURN_IF_ERROR(
      CheckLength(pairs.size(), pairs.weights.size(), "weights"));
  if (pairs.u.named() != pairs.v.named())
    return Error(Reason::kWrongIdKind,
                 "one end is a name, and the other a number or empty");
  VANE_RETURN_IF_ERROR(ValidateVertices(pairs.u));
  VANE_RETURN_IF_ERROR(ValidateVertices(pairs.v));
  if (pairs.name_bytes() <= kMaxBatchNameBytes) return absl::OkStatus();
  return Error(Reason::kBatchTooLarge,
               absl::StrCat("the batch has ", pairs.name_bytes(),
                            " bytes of names and the limit is ",
                            kMaxBatchNameBytes, "; split it"));
}

absl::Status CheckSelfLoops(const GraphOptions& graph, const Edges& updates) {
  if (const size_t i = FindSelfLoop(updates);
      i < updates.size() && !graph.bipartite)
    return Error(Reason::kSelfLoop,
                 absl::StrCat("the pair at position ", i,
                              " is a self-loop on vertex ", updates.u[i].Text(),
                              "; an edge needs two different ends"));
  return absl::OkStatus();
}

absl::Status ValidateUpdates(const Edges& updates) {
  VANE_RETURN_IF_ERROR(ValidatePairs(updates));
  for (size_t i = 0; i < updates.times.size(); ++i) {
    if (updates.times[i] < kMinTime || updates.times[i] > kMaxTime)
      return Error(Reason::kBadValue,
                   absl::StrCat("the time at position ", i,
                                " is outside the years 1 to 9999; times are "
                                "microseconds since 1970"));
  }
  for (size_t i = 0; i < updates.weights.size(); ++i) {
    if (!std::isfinite(updates.weights[i]))
      return Error(Reason::kBadValue, absl::StrCat("the weight at position ", i,
                                                   " is not a finite number"));
  }
  return absl::OkStatus();
}

absl::Status CheckIdKind(const GraphOptions& graph, bool named) {
  if (graph.text_ids == named) return absl::OkStatus();
  return Error(Reason::kWrongIdKind,
               named ? "this graph's ids are numbers, and the request has names"
                     : "this graph's ids are names, which cannot be empty, and "
                       "the request has numbers");
}

absl::StatusOr<Vertex> ParseId(const GraphOptions& graph,
                               absl::string_view id) {
  if (graph.text_ids) {
    if (IsValidName(id)) return Vertex(id);
    return Error(
        Reason::kBadName,
        absl::StrCat("a name is 1 to ", kMaxNameBytes, " bytes of UTF-8"));
  }
  VertexId number = 0;
  if (std::all_of(id.begin(), id.end(), absl::ascii_isdigit) &&
      absl::SimpleAtoi(id, &number))
    return Vertex(number);
  return Error(
      Reason::kWrongIdKind,
      absl::StrCat("this graph's ids are numbers from 0 to 2^64-1, and \"",
                   absl::CHexEscape(id.substr(0, 40)), "\" is not one"));
}

absl::Status CheckColumns(const GraphOptions& graph, const Edges& edges) {
  if (edges.empty()) return absl::OkStatus();
  if (!edges.times.empty() && !graph.times)
    return Error(Reason::kOptionOff,
                 "this graph keeps no times; create one with --times");
  if (!edges.weights.empty() && !graph.weights)
    return Error(Reason::kOptionOff,
                 "this graph keeps no weights; create one with --weights");
  return CheckIdKind(graph, edges.u.named());
}

absl::Status CheckRanks(Shard shard, const GraphOptions& graph) {
  if (shard.count > 1)
    return Error(Reason::kWrongShard,
                 "a shard holds a fragment of the graph, so its ranks would be "
                 "those of that fragment; keep a graph with ranks on one "
                 "server, or on replicas");
  if (graph.ranks()) return absl::OkStatus();
  return Error(Reason::kOptionOff,
               "this graph keeps no ranks; create one with --ranks");
}

absl::Status ValidateGraphName(absl::string_view name) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || c == '-' || c == '_' || c == '.';
  };
  if (!name.empty() && name.size() <= kMaxGraphNameBytes &&
      absl::ascii_isalnum(name[0]) &&
      std::all_of(name.begin(), name.end(), allowed))
    return absl::OkStatus();
  return Error(Reason::kBadName,
               absl::StrCat("a graph's name is 1 to ", kMaxGraphNameBytes,
                            " ASCII letters, digits, - _ and ., and starts "
                            "with a letter or a digit"));
}

absl::Status Normalize(GraphOptions* options) {
  if (options->algorithm.empty()) options->algorithm = GraphOptions().algorithm;
  const absl::StatusOr<Spec> spec = Spec::Parse(options->algorithm);
  if (!spec.ok()) return Error(Reason::kBadValue, spec.status().message());
  options->algorithm = spec->Text();
  if (options->ttl && (*options->ttl < 0 || *options->ttl > kMaxTtl))
    return Error(Reason::kBadValue, "a TTL is from 0 to 1,000 years");
  if (options->repeats > Repeats::kKeep)
    return Error(Reason::kBadValue, "the rule for repeats is unknown");
  const bool latest = options->repeats == Repeats::kLatest;
  if (options->grace && !latest)
    return Error(Reason::kBadValue, "--grace needs --repeats=latest");
  if (latest && !options->grace) options->grace = kDefaultGrace;
  if (options->grace && (*options->grace < 0 || *options->grace > kMaxTtl))
    return Error(Reason::kBadValue, "--grace is from 0 to 1,000 years");
  if (options->event_clock && options->ttl == 0)
    return Error(Reason::kBadValue,
                 "under --clock=events the TTL cannot be 0, since every edge "
                 "would expire as it came");
  options->times |= options->ttl.has_value() || latest ||
                    options->event_clock || options->repeats == Repeats::kKeep;
  options->weights |= options->repeats == Repeats::kAdd;
  options->directed |= options->bipartite;
  return absl::OkStatus();
}

}  // namespace vane
