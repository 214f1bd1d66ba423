#include "core/formats/tables/column_names.h"

#include <algorithm>
#include <iterator>
#include <optional>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"
#include "core/formats/values/lists.h"

namespace vane::formats {
namespace {

// Lists of words have a space before and after each.
struct Pair {
  absl::string_view first;
  absl::string_view second;
  bool conclusive = false;
  // Without another word beside them, these name times or values as well.
  bool needs_affix = false;
};

// The earlier pair wins.
constexpr Pair kPairs[] = {
    {" source src ", " target tgt trg dst dest destination sink ", true},
    {" from source src origin orig ", " to target dst dest destination ", true},
    {" quelle von origen origem fuente source ", " ziel nach destino cible "},
    {" u ", " v "},
    {" 1 a ", " 2 b ", false, true},
    {" 0 ", " 1 ", false, true},
    {" start ", " end ", false, true},
    {" tail ", " head "},
    {" h ", " t "},
    {" input payer debit orig originator ", " output bene beneficiary credit "},
    {" subject ", " object "},
    {" i ", " j "},
    {" s ", " t o "},
    {" row ", " col column "},
    {" sender caller payer ", " receiver recipient callee payee "},
    {" follower ", " followee followed following "},
    {" citing ", " cited "},
    {" parent ", " child "},
    {" user person name node vertex ",
     " friend friends follows neighbor neighbour neighbors neighbours "},
};

constexpr absl::string_view kAffixes[] = {
    "id", "node", "vertex", "user", "addr", "ip", "address", "account", "acct"};

constexpr absl::string_view kRowNumbers =
    " index idx row rownumber rownum no nr edge link unnamed0 unnamed01 "
    "unnamed02 interaction relationship rel transaction txn tx event record "
    "suid ";
constexpr absl::string_view kTimes =
    " time timestamp ts date datetime created createdat creationdate epoch "
    "unixts unixtime when since zeit datum fecha ";
constexpr absl::string_view kWeights = " weight weights gewicht poids peso ";
constexpr absl::string_view kAmounts =
    " w cost length distance capacity count value score rating sign amount "
    "strength betrag montant importe ";

// The words for each role, in the order of its enum. A sure one must be the
// whole name, and is otherwise likely.
struct RoleWords {
  absl::string_view sure;
  absl::string_view likely;
  absl::string_view hints;
};
constexpr RoleWords kRoleWords[] = {
    {kTimes, " at ", " year month week day step seen updated modified sent "},
    {kWeights, kAmounts, " count price total sum quantity qty volume "},
    {" action op operation change changetype event eventtype outcome aktion ",
     " type kind status state relation verb ",
     " deleted removed revoked active "},
    {" directed isdirected ", " ", " "},
    {" time hour timeofday clock uhrzeit zeit heure hora ", " ", " "},
    {" timezone tz zone utcoffset tzoffset zeitzone ", " offset ", " "},
};

constexpr absl::string_view kOtherAttributes =
    " year month day hour label type kind relation predicate comment note "
    "description action op at lat "
    "lon lng latitude longitude port ";
// Kinds of vertex. Two different ones are numbered separately.
constexpr absl::string_view kPeople =
    " user person people customer member student author actor account player "
    "employee reviewer visitor ";
constexpr absl::string_view kThings =
    " movie film item product book song track artist album business tag group "
    "page post repo project paper article venue place course video game anime "
    "forum club team company organisation organization gene drug disease order "
    "recipe skill topic category hotel restaurant asin isbn ";
constexpr absl::string_view kOtherColumnWords =
    " id ids node nodes vertex vertices edges links graph network list data "
    "name key address protein entity buyer seller manager owner left right ";

using Words = std::vector<std::string>;

// In lower case, without a remark in brackets or a type after a colon. They are
// cut at punctuation, before a capital and around digits.
Words WordsOf(absl::string_view name) {
  constexpr size_t kLongestName = 128;
  name = name.substr(0, std::min(name.find('('), kLongestName));
  for (absl::string_view type : {":int", ":long", ":float", ":double",
                                 ":string", ":date", ":datetime"}) {
    if (absl::EndsWithIgnoreCase(name, type)) name.remove_suffix(type.size());
  }
  Words words;
  char last = ' ';
  const auto in_word = [](char c) {
    return absl::ascii_isalnum(c) || !absl::ascii_isascii(c);
  };
  for (const char c : name) {
    if (in_word(c)) {
      if (!in_word(last) ||
          absl::ascii_isdigit(c) != absl::ascii_isdigit(last) ||
          (absl::ascii_isupper(c) && absl::ascii_islower(last))) {
        words.emplace_back();
      }
      words.back() += absl::ascii_tolower(c);
    }
    last = c;
  }
  return words;
}

std::string Joined(const Words& words) { return absl::StrJoin(words, ""); }

// "from" for "fromnodeid". Never empty unless `word` is.
absl::string_view Root(absl::string_view word) {
  for (absl::string_view affix : kAffixes) {
    if (word != affix) absl::ConsumeSuffix(&word, affix);
  }
  for (absl::string_view affix : {"node", "vertex", "user", "id"}) {
    if (word != affix) absl::ConsumePrefix(&word, affix);
  }
  return word;
}

bool HasListedWord(absl::string_view list, const Words& words) {
  return std::any_of(words.begin(), words.end(),
                     [list](const std::string& w) { return Listed(list, w); });
}

bool IsRoleWord(absl::string_view word) {
  return std::any_of(std::begin(kPairs), std::end(kPairs), [=](const Pair& p) {
    return Listed(p.first, word) || Listed(p.second, word);
  });
}

bool IsAttributeWord(absl::string_view word) {
  return Listed(kTimes, word) || Listed(kWeights, word) ||
         Listed(kAmounts, word) || Listed(kOtherAttributes, word);
}

// How a column's name has one side of a pair in it.
struct Match {
  size_t column = 0;
  bool exact = false;  // Its other words are only such as "node" and "id".
  std::string stem;    // Those other words.
};

std::vector<Match> Matches(const std::vector<Words>& header,
                           absl::string_view list, bool needs_affix) {
  std::vector<Match> matches;
  for (size_t i = 0; i < header.size(); ++i) {
    const std::string whole = Joined(header[i]);
    if (needs_affix && Listed(list, whole)) continue;
    Words rest = header[i];
    const auto word = std::find_if(rest.begin(), rest.end(),
                                   [list](auto& w) { return Listed(list, w); });
    const bool exact = Listed(list, Root(whole));
    if (!exact && word == rest.end()) continue;
    if (word != rest.end()) rest.erase(word);
    matches.push_back({i, exact, Joined(rest)});
    if (matches.size() == kMaxComparedColumns) break;
  }
  return matches;
}

// Neo4j's "name:START_ID(Kind)".
std::optional<Ends> EndsOfNeo4j(const Fields& header) {
  Ends ends;
  for (size_t side = 0; side < 2; ++side) {
    const auto found = std::find_if(header.begin(), header.end(), [&](auto& f) {
      return absl::StrContains(f.text, side == 0 ? ":START_ID" : ":END_ID");
    });
    if (found == header.end()) return std::nullopt;
    ends[side] = found - header.begin();
  }
  return ends[0] == ends[1] ? std::nullopt : std::optional(ends);
}

}  // namespace

std::vector<NamedEnds> EndsByName(const Fields& header) {
  if (header.size() < 2 || header.size() > kMaxHeaderColumns) return {};
  // What pandas writes for a frame whose columns have no names.
  if (header.size() > 2 && header[0].text.empty() && header[1].text == "0" &&
      header[2].text == "1") {
    return {{.ends = {1, 2}, .exact = true, .conclusive = true}};
  }
  if (const std::optional<Ends> ends = EndsOfNeo4j(header)) {
    return {{.ends = *ends, .exact = true, .conclusive = true}};
  }
  std::vector<Words> words;
  std::vector<size_t> plain;  // The columns that are no attributes.
  for (const Field& field : header) {
    const bool attribute = NamesAttribute(field.text);
    if (!attribute && !NamesKey(field.text)) plain.push_back(words.size());
    words.push_back(WordsOf(field.text));
    // Beside its partner, "row" or "t" is an end.
    if (attribute && !IsRoleWord(Joined(words.back()))) words.back().clear();
  }
  // V1, V2, V3 only count the columns.
  const bool counted = !Matches(words, " 3 c ", true).empty() ||
                       (!Matches(words, " 0 ", true).empty() &&
                        !Matches(words, " 2 ", true).empty());
  constexpr int kPairCount = std::size(kPairs);
  std::vector<NamedEnds> found;
  for (int rank = 0; rank < kPairCount; ++rank) {
    const Pair& pair = kPairs[rank];
    const auto seconds = Matches(words, pair.second, pair.needs_affix);
    for (const Match& a : Matches(words, pair.first, pair.needs_affix)) {
      for (const Match& b : seconds) {
        const bool exact = a.exact && b.exact;
        const bool overtaken = !exact && plain.size() > 1 &&
                               plain[1] < std::min(a.column, b.column);
        if (a.column == b.column || (counted && pair.needs_affix && !exact) ||
            (!pair.conclusive && (overtaken || (!exact && a.stem != b.stem)))) {
          continue;
        }
        const int tier = exact              ? 0
                         : a.stem != b.stem ? 3
                                            : 2 - absl::EndsWith(a.stem, "id");
        found.push_back(
            {.ends = {a.column, b.column},
             .rank = tier * kPairCount + rank,
             .exact = exact,
             .descriptive = Listed(" name label title type ", a.stem),
             .conclusive = pair.conclusive && exact,
             .overtaken = overtaken});
      }
    }
  }
  // A knowledge graph's triples run from head to tail, and arcs the other way.
  for (NamedEnds& pair : found) {
    auto& [u, v] = pair.ends;
    if (u < v || !HasListedWord(" head ", words[v])) continue;
    const bool triples =
        std::any_of(header.begin(), header.end(), [](const Field& field) {
          return HasListedWord(" relation rel predicate ", WordsOf(field.text));
        });
    pair.reversible = !triples;
    if (triples) std::swap(u, v);
  }
  // One name twice, as in "From Bank,Account,To Bank,Account", is a rival to
  // another pair. pandas calls the second Account.1.
  for (size_t j = 0;
       j < std::min(plain.size(), kMaxComparedColumns) && !found.empty(); ++j) {
    for (size_t i = 0; i < j; ++i) {
      const std::string name = Joined(words[plain[i]]);
      if (name != absl::StripSuffix(Joined(words[plain[j]]), "1")) continue;
      found.push_back({.ends = {plain[i], plain[j]},
                       .rank = 4 * kPairCount,
                       .descriptive = Listed(" name label title ", name)});
    }
  }
  std::stable_sort(found.begin(), found.end(),
                   [](auto& a, auto& b) { return a.rank < b.rank; });
  return found;
}

bool NamesAttribute(absl::string_view name) {
  const Words words = WordsOf(name);
  if (words.empty()) return true;
  const std::string whole = Joined(words);
  return NamesRowNumber(name) || whole == "t" || IsAttributeWord(whole) ||
         (words.back().size() > 1 && IsAttributeWord(words.back())) ||
         Listed(kTimes, words[0]);
}

bool NamesRowNumber(absl::string_view name) {
  return Listed(kRowNumbers, absl::StripSuffix(Joined(WordsOf(name)), "id"));
}

bool NamesKey(absl::string_view name) {
  return Listed(" id key pk ", Joined(WordsOf(name)));
}

bool NamesId(absl::string_view name) {
  const Words words = WordsOf(name);
  return !words.empty() && Listed(" id key pk uuid hash no nr ", words.back());
}

bool NamesDate(absl::string_view name) {
  return HasListedWord(" date year day datum fecha jahr ", WordsOf(name));
}

bool HasColumnWord(absl::string_view name) {
  const Words words = WordsOf(name);
  return std::none_of(name.begin(), name.end(), absl::ascii_isdigit) &&
         std::any_of(words.begin(), words.end(), [](const std::string& word) {
           const absl::string_view root = Root(word);
           return root.size() > 1 &&
                  (IsRoleWord(root) || IsAttributeWord(root) ||
                   Listed(kPeople, root) || Listed(kThings, root) ||
                   Listed(kOtherColumnWords, root));
         });
}

bool AreSiblings(absl::string_view first, absl::string_view second) {
  const auto stem = [](absl::string_view name) {
    const size_t size = name.size();
    if (size > 2 && (name[size - 2] == '_' || name[size - 2] == ' ')) {
      return name.substr(0, size - 1);
    }
    return name.substr(0, name.find_last_not_of("0123456789") + 1);
  };
  return !stem(first).empty() && stem(first) != first &&
         stem(first) == stem(second);
}

bool AreRelated(absl::string_view first, absl::string_view second) {
  const Words a = WordsOf(absl::StripSuffix(first, "_id"));
  const Words b = WordsOf(absl::StripSuffix(second, "_id"));
  return a.size() > 1 && b.size() > 1 &&
         (a[0] == b[0] || (a.back() == b.back() && a.back() != "id"));
}

Naming NamingOf(Role role, absl::string_view name) {
  const auto& [sure, likely, hints] = kRoleWords[static_cast<int>(role)];
  const Words words = WordsOf(name);
  const std::string whole = Joined(words);
  if (Listed(sure, whole) || (role == Role::kTime && whole == "t") ||
      (role == Role::kWeight && HasListedWord(sure, words))) {
    return Naming::kSure;
  }
  // An amount counts for more than a count does.
  if (role == Role::kWeight && HasListedWord(" count ", words))
    return Naming::kHint;
  if (HasListedWord(sure, words) || HasListedWord(likely, words))
    return Naming::kLikely;
  return HasListedWord(hints, words) ? Naming::kHint : Naming::kNone;
}

TwoKinds NameTwoKinds(absl::string_view first, absl::string_view second) {
  const auto group = [](absl::string_view name) {
    return absl::ClippedSubstr(name, name.find("_ID("));
  };
  if (!group(first).empty() && !group(second).empty()) {
    return group(first) == group(second) ? TwoKinds::kNo : TwoKinds::kYes;
  }
  const std::string a = Joined(WordsOf(first));
  const std::string b = Joined(WordsOf(second));
  const absl::string_view kind_a = absl::StripSuffix(a, "id");
  const absl::string_view kind_b = absl::StripSuffix(b, "id");
  const auto is_kind = [](absl::string_view kind) {
    return Listed(kPeople, kind) || Listed(kThings, kind);
  };
  if (kind_a == kind_b || AreSiblings(kind_a, kind_b)) return TwoKinds::kNo;
  if (is_kind(kind_a) && is_kind(kind_b) &&
      (Listed(kThings, kind_a) || Listed(kThings, kind_b))) {
    return TwoKinds::kYes;
  }
  const auto is_role = [&](absl::string_view kind) {
    return !is_kind(kind) && IsRoleWord(Root(kind));
  };
  return kind_a != a && kind_b != b && !is_role(kind_a) && !is_role(kind_b)
             ? TwoKinds::kPerhaps
             : TwoKinds::kNo;
}

bool IsExportHeader(absl::string_view line) {
  for (absl::string_view start :
       {"# source target", "source,target", "source\ttarget"}) {
    if (absl::ConsumePrefix(&line, start)) {
      return line.empty() || absl::StrContains(" ,\t", line[0]);
    }
  }
  return false;
}

}  // namespace vane::formats
