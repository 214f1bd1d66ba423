#include "core/formats/values/actions.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/formats/text.h"
#include "core/formats/values/lists.h"

namespace vane::formats {
namespace {

// Words for any edge.
constexpr absl::string_view kInserting =
    " insert add addition create update upsert modify put new ";
constexpr absl::string_view kDeleting =
    " delete deletion del remove removal drop erase destroy revoke retract "
    "disconnect leave expire ";
// Words for one kind of edge. With "un" before it, each deletes.
constexpr absl::string_view kVerbs =
    " follow friend like block mute subscribe link join connect grant assign "
    "star watch favorite favourite pin tag set match share trust ";

// Whether `list` has `word`, perhaps in the past tense.
bool HasVerb(absl::string_view list, absl::string_view word) {
  if (Listed(list, word)) return true;
  if (!absl::EndsWith(word, "ed") || word.size() < 5) return false;
  for (const size_t cut : {1, 2, 3}) {
    if (Listed(list, word.substr(0, word.size() - cut))) return true;
  }
  return false;
}

// In lower case, and without a noun such as that of ADD_EDGE.
std::string VerbOf(absl::string_view text) {
  constexpr size_t kLongest = 32;
  std::string word = absl::AsciiStrToLower(text.substr(0, kLongest));
  absl::string_view verb = word;
  for (absl::string_view noun : {"edge", "link"}) {
    if (verb.size() > noun.size() + 2 && (absl::ConsumeSuffix(&verb, noun) ||
                                          absl::ConsumePrefix(&verb, noun))) {
      return std::string(absl::StripSuffix(absl::StripPrefix(verb, "_"), "_"));
    }
  }
  return word;
}

}  // namespace

Action ParseAction(absl::string_view word, bool signs) {
  const std::string verb = VerbOf(word);
  if (HasVerb(kDeleting, verb) || (signs && Listed(" - d ", verb)) ||
      (absl::StartsWith(verb, "un") && HasVerb(kVerbs, verb.substr(2)))) {
    return Action::kDelete;
  }
  return HasVerb(kInserting, verb) || HasVerb(kVerbs, verb) ||
                 (signs && Listed(" + i a c u r ", verb))
             ? Action::kInsert
             : Action::kUnknown;
}

std::optional<bool> ParseUndirected(absl::string_view word, bool truths) {
  const std::string lower = VerbOf(word);
  if (Listed(truths ? " undirected mutual false no 0 " : " undirected mutual ",
             lower))
    return true;
  if (Listed(truths ? " directed true yes 1 " : " directed ", lower))
    return false;
  return std::nullopt;
}

ActionReader::ActionReader(Context* context) : context_(*context) {
  const std::string& flag = context->options().action_column;
  if (const size_t at = flag.rfind('='); at != std::string::npos)
    given_ = flag.substr(at + 1);
}

bool ActionReader::Deletes(absl::string_view word) {
  if (IsPlainInsert(word)) return false;
  const bool chosen = !context_.options().action_column.empty();
  const std::string verb = VerbOf(word);
  const Action action = ParseAction(word, /*signs=*/true);
  const bool deletes = !given_.empty()
                           ? absl::EqualsIgnoreCase(word, given_)
                           : action == Action::kDelete ||
                                 (chosen && Listed(" 0 -1 false ", verb));
  if (!deletes) last_insert_ = std::string(word);
  if (deletes && !std::exchange(deleted_, true)) {
    context_.Note(context_.AtLine(absl::StrCat(
        Quote(word), " deletes an edge; --action-column overrides")));
  }
  // Among follow, like and unlike, the last may not end a pair's edge. And a
  // word that is not known may have been meant to delete.
  const absl::string_view stem = absl::StripPrefix(verb, "un");
  const bool open = action == Action::kUnknown
                        ? !(chosen && Listed(" 0 -1 false 1 +1 true ", verb))
                        : !chosen && HasVerb(kVerbs, stem);
  if (open && given_.empty()) {
    if (verb_.empty()) verb_ = std::string(stem);
    mixed_ |= stem != verb_ || (action == Action::kUnknown && !chosen);
  }
  if (mixed_ && (deleted_ || chosen) && !std::exchange(warned_, true)) {
    context_.Warn(context_.AtLine(absl::StrCat(
        Quote(word), " was read as ", deletes ? "a delete" : "an insert",
        ", but the rows have several kinds of action; name the word that "
        "deletes with --action-column=COLUMN=WORD, or pass "
        "--action-column=none")));
  }
  return deletes;
}

}  // namespace vane::formats
