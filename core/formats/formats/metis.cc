// METIS: "vertices edges [fmt [ncon]]", then one line for each vertex, which is
// blank if it has no neighbour. The digits of fmt say whether a line starts
// with a size, whether ncon weights follow, and whether each neighbour has a
// weight.

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/hash/hash.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/parser.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"
#include "core/formats/values/numbers.h"

namespace vane::formats {
namespace {

// Lists of differing length, none of which contradicts another, are no chance
// once there are so many.
constexpr uint64_t kConvincingLists = 16;

struct Header {
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t leading = 0;  // The numbers before a vertex's first neighbour.
  bool edge_weights = false;

  bool IsNeighbor(uint64_t position) const {
    return position >= leading &&
           !(edge_weights && (position - leading) % 2 == 1);
  }
  bool CanEndAt(uint64_t count) const { return IsNeighbor(count); }
};

std::optional<Header> ParseHeader(absl::string_view line) {
  line = Trim(line.substr(0, line.find('%')));
  const std::optional<uint64_t> vertices = ParseDigits(TakeWord(&line));
  const std::optional<uint64_t> edges = ParseDigits(TakeWord(&line));
  const absl::string_view code = TakeWord(&line);
  const absl::string_view ncon = TakeWord(&line);
  const std::optional<uint64_t> fmt = code.empty() ? 0 : ParseDigits(code);
  const std::optional<uint64_t> weights = ncon.empty() ? 0 : ParseDigits(ncon);
  if (!vertices || !edges || !fmt || !weights || !line.empty() || *fmt > 111 ||
      code.find_first_not_of("01") != absl::string_view::npos ||
      *weights > kMaxLineBytes) {
    return std::nullopt;
  }
  const bool vertex_weights = *fmt / 10 % 10 == 1;
  if (*weights > 1 && !vertex_weights) return std::nullopt;
  return Header{
      .vertices = *vertices,
      .edges = *edges,
      .leading =
          *fmt / 100 + (vertex_weights ? std::max<uint64_t>(*weights, 1) : 0),
      .edge_weights = *fmt % 10 == 1};
}

class MetisParser : public Parser {
 public:
  using Parser::Parser;

  absl::Status Parse(absl::string_view row) override {
    row = Trim(row);
    if (position_ == 0 && IsComment(row)) {
      context_.CountComments(1);
      return absl::OkStatus();
    }
    if (!has_header_) return row.empty() ? absl::OkStatus() : Start(row);
    absl::Status status = ParseWords(row);
    if (status.ok() && !header_.CanEndAt(position_) && position_ > 0) {
      status = Invalid("vertex ", vertex_,
                       " lacks a weight that the header's fmt announces");
    }
    EndLine();
    return status;
  }

  absl::Status ParsePart(absl::string_view part) override {
    part = Trim(part);
    if (!has_header_ || (position_ == 0 && IsComment(part)))
      return LineTooLong();
    absl::Status status = part.empty() ? LineTooLong() : ParseWords(part);
    if (!status.ok()) EndLine();
    return status;
  }

  absl::Status Finish() override {
    if (!has_header_) return absl::OkStatus();
    const uint64_t updates = sink_.count();
    const uint64_t lines = std::min(vertex_ - 1, header_.vertices);
    const bool counts_agree = updates - loops_ == header_.edges;
    // Editors drop blank lines at the end, and so vertices without an edge.
    if (lines < header_.vertices && !(counts_agree && balance_ == 0)) {
      return Invalid("the file is truncated: its header announces ",
                     header_.vertices, " vertices, but ", lines,
                     " have a line");
    }
    if (balance_ != 0) {
      return Invalid(
          "an edge is listed at only one of its ends; METIS lists "
          "each at both, with a blank line for a vertex that has "
          "none");
    }
    if (!counts_agree) {
      context_.Note(absl::StrCat("the header announces ", header_.edges,
                                 " edges, but the lists hold ",
                                 updates - loops_));
    }
    return absl::OkStatus();
  }

 private:
  absl::Status Start(absl::string_view row) {
    const std::optional<Header> header = ParseHeader(row);
    if (!header) {
      return absl::FailedPreconditionError(absl::StrCat(
          "expected a METIS header, \"vertices edges [fmt [ncon]]\", but "
          "found ",
          Quote(row), "; if this is not METIS, pass --format"));
    }
    header_ = *header;
    has_header_ = true;
    return absl::OkStatus();
  }

  absl::Status ParseWords(absl::string_view text) {
    if (vertex_ > header_.vertices && !text.empty()) {
      return Invalid("the header announces only ", header_.vertices,
                     " vertices, and each line above, even a blank one, is "
                     "one; if this is not METIS, pass --format");
    }
    for (absl::string_view word; !(word = TakeWord(&text)).empty();) {
      if (!header_.IsNeighbor(position_++)) {
        if (!LooksNumeric(word)) {
          return Invalid("weight ", Quote(word), " is not a number");
        }
        if (position_ > header_.leading) VANE_RETURN_IF_ERROR(AddEdge(word));
        continue;
      }
      VANE_ASSIGN_OR_RETURN(const VertexId other,
                            ParseIndex(word, header_.vertices));
      neighbor_ = other;
      if (!header_.edge_weights) VANE_RETURN_IF_ERROR(AddEdge(""));
      const uint64_t mark =
          absl::HashOf(std::min(vertex_, other), std::max(vertex_, other));
      loops_ += other == vertex_;
      if (other != vertex_) balance_ += other > vertex_ ? mark : -mark;
    }
    return absl::OkStatus();
  }

  // An edge is listed at both ends, and counts at the lower one.
  absl::Status AddEdge(absl::string_view weight) {
    if (neighbor_ < vertex_) return absl::OkStatus();
    Details details{.symmetric = true};
    if (!weight.empty()) {
      VANE_RETURN_IF_ERROR(sink_.weights().Read(weight, &details));
    }
    return sink_.Add(vertex_, neighbor_, details);
  }

  void EndLine() {
    ++vertex_;
    position_ = 0;
  }

  Header header_;
  bool has_header_ = false;
  VertexId vertex_ = 1;
  VertexId neighbor_ = 0;
  uint64_t position_ = 0;  // The words of this line so far.
  uint64_t loops_ = 0;
  // Each edge's hash is added at one end and subtracted at the other, which
  // checks that the lists agree without keeping them.
  uint64_t balance_ = 0;
};

// The adjacency lists that a sample would hold.
struct Lists {
  uint64_t count = 0;
  absl::flat_hash_set<std::pair<uint64_t, uint64_t>> arcs;
  absl::flat_hash_set<uint64_t> lengths;  // Of the lines that are not blank.
};

// Null if some line breaks the format's rules.
std::optional<Lists> ReadLists(absl::string_view sample, const Header& header) {
  Lists lists;
  while (!sample.empty()) {
    absl::string_view line = Trim(TakeLine(&sample));
    if (IsComment(line) || (line.empty() && lists.count == header.vertices)) {
      continue;
    }
    if (++lists.count > header.vertices) return std::nullopt;
    uint64_t length = 0;
    for (absl::string_view word; !(word = TakeWord(&line)).empty();) {
      if (!header.IsNeighbor(length++)) continue;
      const uint64_t other = ParseDigits(word).value_or(0);
      if (other == 0 || other > header.vertices || other == lists.count ||
          !lists.arcs.emplace(lists.count, other).second) {
        return std::nullopt;
      }
    }
    if (!header.CanEndAt(length)) return std::nullopt;
    if (length > 0) lists.lengths.insert(length);
  }
  return lists;
}

}  // namespace

std::unique_ptr<Parser> NewMetisParser(Sink* sink) {
  return std::make_unique<MetisParser>(sink);
}

MetisLikeness CompareWithMetis(absl::string_view sample, bool whole) {
  absl::string_view first;
  while (!sample.empty() && (first.empty() || IsComment(first))) {
    first = Trim(TakeLine(&sample));
  }
  const std::optional<Header> header = ParseHeader(first);
  if (!header) return MetisLikeness::kContrary;
  const std::optional<Lists> lists = ReadLists(sample, *header);
  if (!lists || lists->arcs.size() / 2 > header->edges) {
    return MetisLikeness::kContrary;
  }
  bool mutual = false;
  for (const auto& [u, v] : lists->arcs) {
    if (v > lists->count && !whole) continue;
    if (!lists->arcs.contains({v, u})) return MetisLikeness::kContrary;
    mutual = true;
  }
  if (whole && lists->arcs.size() / 2 != header->edges) {
    return MetisLikeness::kContrary;
  }
  const bool pairs = lists->lengths.size() == 1 && lists->lengths.contains(2);
  if (pairs) {
    // In a list of pairs, two rows can mirror each other by chance.
    const bool complete = lists->arcs.size() / 2 == header->edges;
    const bool cycles = header->vertices == header->edges;
    return mutual && (complete || cycles) ? MetisLikeness::kAmbiguous
                                          : MetisLikeness::kUnclear;
  }
  const bool ragged =
      lists->lengths.size() > 1 && lists->count >= kConvincingLists;
  return mutual || ragged ? MetisLikeness::kLike : MetisLikeness::kUnclear;
}

}  // namespace vane::formats
