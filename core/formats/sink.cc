#include "core/formats/sink.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "core/formats/bytes/decode.h"
#include "core/formats/ids.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"
#include "core/formats/values/names.h"
#include "core/formats/values/numbers.h"
#include "core/limits.h"

namespace vane::formats {

namespace {

// Whether ASCII without quotes is a name as it stands, and needs no warning.
inline bool IsPlainName(absl::string_view text) {
  return !text.empty() && text.size() <= kMaxNameBytes && text[0] != '$' &&
         (text.size() > kLongestMissingValue || !IsMissingValue(text));
}

// The number that `text` spells, if it has no leading zeros.
inline std::optional<VertexId> PlainNumber(absl::string_view text) {
  return text.size() > 1 && text[0] == '0' ? std::nullopt : ParseDigits(text);
}

}  // namespace

Sink::Sink(Context* context, const LineBuffer* text, EdgeQueue* queue)
    : context_(*context),
      text_(*text),
      queue_(*queue),
      times_(context),
      weights_(context) {
  if (context_.options().bipartite) SeparateSides();
}

absl::Status Sink::Add(const Field& u, const Field& v, const Details& details) {
  if (context_.names()) {
    VANE_ASSIGN_OR_RETURN(const auto first, ReadName(u, &u_name_));
    VANE_ASSIGN_OR_RETURN(const auto second, ReadName(v, &v_name_));
    return AddNames(first, second, details);
  }
  VANE_ASSIGN_OR_RETURN(const VertexId first, ReadNumber(u.text));
  VANE_ASSIGN_OR_RETURN(const VertexId second, ReadNumber(v.text));
  return Add(first, second, details);
}

absl::Status Sink::Add(VertexId u, VertexId v, const Details& details) {
  if (context_.names()) {
    return AddNames(absl::StrCat(u), absl::StrCat(v), details);
  }
  if (bipartite_ && std::max(u, v) >= kSecondSide) {
    return Invalid("the ids of a bipartite graph must be under ", kSecondSide,
                   "; load it with text ids, or as a plain edge list");
  }
  Push(u, bipartite_ ? v + kSecondSide : v, details);
  return absl::OkStatus();
}

size_t Sink::RoomForPlainRows(size_t limit) const {
  return bipartite_ || id_width_ > 0 || !saw_insert_ ? 0
                                                     : limit - queue_.size();
}

void Sink::AddPlainRows(const PlainShape& shape, size_t limit,
                        absl::string_view* lines) {
  const size_t room = RoomForPlainRows(limit);
  if (context_.names() || room == 0) return;
  const size_t rows = TakePlainRows(shape, room, lines, queue_.edges());
  count_ += rows;
  context_.Advance(rows);
}

bool Sink::AddPlain(absl::string_view u, absl::string_view v,
                    const Details& details) {
  if (!context_.names()) {
    const std::optional<VertexId> first = PlainNumber(u);
    const std::optional<VertexId> second = PlainNumber(v);
    if (!first || !second) return false;
    queue_.Push(*first, *second, details);
  } else if (!IsPlainName(u) || !IsPlainName(v)) {
    return false;
  } else {
    if (context_.load().twins.wants_ascii()) [[unlikely]] {
      CheckTwins(u);
      CheckTwins(v);
    }
    context_.hashes() ? queue_.Push(HashName(u), HashName(v), details)
                      : queue_.Push(u, v, details);
  }
  ++count_;
  return true;
}

void Sink::Commit() {
  committed_count_ = count_;
  committed_size_ = queue_.size();
  mirrors_.Commit();
}

void Sink::Rollback() {
  count_ = committed_count_;
  queue_.Truncate(committed_size_);
  mirrors_.Rollback();
}

void Sink::SeparateSides() {
  if (context_.graph().bipartite) return;
  bipartite_ = true;
  context_.Note(absl::StrCat("bipartite: J in the second column gets the id ",
                             context_.names()
                                 ? absl::StrCat(kSecondSidePrefix, "J")
                                 : absl::StrCat("J + ", kSecondSide)));
}

absl::StatusOr<VertexId> Sink::ReadNumber(absl::string_view text) {
  std::optional<VertexId> id = ParseDigits(text);
  if (!id) {
    text = BareNumber(text);
    VANE_ASSIGN_OR_RETURN(id, ParseId(text, /*names=*/false));
  }
  const bool padded =
      text.size() > 1 && text[0] == '0' && absl::ascii_isdigit(text[1]);
  if ((padded ? text.size() != id_width_ : text.size() < id_width_) &&
      !std::exchange(saw_padding_, true)) {
    context_.Warn(context_.AtLine(absl::StrCat(
        "id ", Quote(text), " was read as ", *id,
        ", so ids that differ only in leading zeros are one vertex; to keep "
        "them apart, pass --names or use a graph with text ids")));
  }
  return *id;
}

absl::StatusOr<absl::string_view> Sink::ReadName(const Field& field,
                                                 std::string* storage) {
  const bool exact = !context_.hashes();
  absl::string_view name = field.quoted && exact ? field.inside : field.text;
  bool escaped = false;  // Whatever such a name holds is meant.
  if (field.literal) {
    name = field.text;
  } else if (field.quoted) {
    if (name.find_first_of("\"\n") != absl::string_view::npos) {
      *storage = exact ? text_.AsWritten(name) : std::string(name);
      absl::StrReplaceAll({{"\"\"", "\""}}, storage);
      name = *storage;
    }
  } else if (exact && IsEscapedName(name)) {
    VANE_ASSIGN_OR_RETURN(*storage, UnescapeName(name));
    name = *storage;
    escaped = true;
  } else if (IsMissingValue(name) && !std::exchange(saw_missing_, true)) {
    context_.Warn(context_.AtLine(absl::StrCat(
        Quote(name),
        " was read as a name, but may stand for a missing value; remove such "
        "rows, or put the name in double quotes")));
  }
  if (name.empty()) return Invalid("an id is empty");
  const bool visible =
      std::all_of(name.begin(), name.end(), absl::ascii_isprint);
  if (!visible && !escaped && absl::StrContains(name, '\0')) {
    return Invalid("name ", Quote(name),
                   " has a NUL byte, so the file may be damaged; "
                   "remove it, or pass --encoding or --skip-bad");
  }
  if (!visible && !IsAscii(name)) {
    VANE_ASSIGN_OR_RETURN(name, ToUtf8(name, storage));
  }
  if (visible ? context_.load().twins.wants_ascii() : !escaped)
    CheckTwins(name);
  return name;
}

void Sink::CheckTwins(absl::string_view name) {
  Twins& twins = context_.load().twins;
  if (count_ >= kComparedEdges) twins.ForgetAscii();
  if (const absl::string_view warning = twins.Check(name); !warning.empty())
    context_.Warn(context_.AtLine(absl::StrCat("name ", Quote(name), warning)));
}

absl::StatusOr<absl::string_view> Sink::ToUtf8(absl::string_view name,
                                               std::string* storage) {
  if (IsUtf8(name)) {
    saw_utf8_ = true;
    return name;
  }
  if (saw_utf8_) {
    return Invalid("name ", Quote(name),
                   " is not UTF-8 as those above it are; correct it, or name "
                   "the file's encoding with --encoding");
  }
  // Western names have an accent here and there. Other scripts have no ASCII.
  const bool western =
      std::any_of(name.begin(), name.end(), absl::ascii_isalpha);
  VANE_ASSIGN_OR_RETURN(*storage, Windows1252ToUtf8(name));
  if (!std::exchange(saw_code_page_, true)) {
    const std::string message = context_.AtLine(absl::StrCat(
        "names that are not UTF-8 are read as Windows-1252, such as ",
        Quote(*storage), "; --encoding overrides"));
    // A hash only has to be the same each time, but a name that is kept shows.
    western&& context_.hashes() ? context_.Note(message)
                                : context_.Warn(message);
  }
  name = Trim(*storage);
  if (name.empty()) return Invalid("an id is empty");
  return name;
}

absl::Status Sink::AddNames(absl::string_view u, absl::string_view v,
                            const Details& details) {
  if (bipartite_) {
    if (absl::StartsWith(u, kSecondSidePrefix)) {
      return Invalid("name ", Quote(u), " starts with ", kSecondSidePrefix,
                     " as the second side's do; leave out --bipartite");
    }
    v_name_ = absl::StrCat(kSecondSidePrefix, v);
    v = v_name_;
  }
  if (context_.hashes()) {
    Push(HashName(u), HashName(v), details);
    return absl::OkStatus();
  }
  if (const auto longer = u.size() > v.size() ? u : v;
      longer.size() > kMaxNameBytes) {
    return Invalid("name ", Quote(longer), " has ", longer.size(),
                   " bytes, and the limit is ", kMaxNameBytes,
                   "; shorten it, or pass --skip-bad");
  }
  if (queue_.name_bytes() > kMaxQueuedNameBytes) {
    return Invalid("the names of this line's edges take more than ",
                   kMaxQueuedNameBytes >> 20, " MiB; split the line");
  }
  Push(u, v, details);
  return absl::OkStatus();
}

void Sink::Push(Vertex u, Vertex v, const Details& details) {
  if (!details.removal && !std::exchange(saw_insert_, true)) {
    if (context_.wants_times() && !details.time) {
      context_.Note(
          "it has no times, so new edges get the server's clock; "
          "--time-column names a column");
    }
    if (context_.wants_weights() && !details.weight) {
      context_.Note(
          "it has no weights, so new edges weigh 1; --weight-column names a "
          "column");
    }
  }
  ++count_;
  const GraphOptions& graph = context_.graph();
  if (details.maybe_mirrored && graph.counts_repeats() &&
      (details.symmetric || !graph.directed) && mirrors_.IsMirror(u, v)) {
    return;
  }
  queue_.Push(u, v, details);
  if (details.symmetric && graph.directed && u != v) {
    queue_.Push(v, u, details);
  }
}

}  // namespace vane::formats
