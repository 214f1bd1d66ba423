// Adjacency lists, as in "1 2 3", "1: 2, 3" or "1<tab>[2, 3]", and Cytoscape's
// SIF, which has the kind of relation between a vertex and its neighbours.

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/parser.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// Fewer rows list each edge at both ends by chance.
constexpr size_t kMinMirroredRows = 4;

// What stands between neighbours.
Separator ListSeparator(Rows rows, bool names) {
  const auto some_row_has = [rows](char c, ptrdiff_t times) {
    return std::any_of(rows.begin(), rows.end(), [=](absl::string_view row) {
      return std::count(row.begin(), row.end(), c) >= times;
    });
  };
  if (some_row_has('\t', 2)) return {"\t"};
  for (const char c : {';', '|', ','}) {
    if (some_row_has(c, 1)) return {std::string(1, c)};
  }
  return {names && some_row_has('\t', 1) ? "\t" : " "};
}

// Puts the vertex and its neighbours into `fields`, and says in `colon` whether
// one follows the vertex.
Quotes SplitList(absl::string_view row, const Separator& separator, bool names,
                 Fields* fields, bool* colon) {
  if (const Quotes quotes = SplitFields(row, separator, fields);
      quotes == Quotes::kOpen || fields->empty()) {
    return quotes;
  }
  // A mark counts only within the first field, or right after it.
  const absl::string_view first = (*fields)[0].text;
  const size_t reach = first.data() - row.data() + first.size() + 1;
  *colon = false;
  for (absl::string_view mark : {":\t", ": ", " -> ", "\t", ":"}) {
    const size_t at = row.substr(0, reach + mark.size()).find(mark);
    if (at >= reach || (*fields)[0].quoted || mark == separator.text ||
        (names && mark == ":" && at + 1 < row.size())) {
      continue;
    }
    *colon = mark[0] == ':';
    absl::string_view list = Trim(row.substr(at + mark.size()));
    if (absl::StartsWith(list, "[") && absl::EndsWith(list, "]")) {
      list = list.substr(1, list.size() - 2);
    }
    SplitFields(list, separator, fields);
    fields->insert(fields->begin(), {Trim(row.substr(0, at))});
    break;
  }
  fields->erase(std::remove_if(fields->begin() + 1, fields->end(),
                               [](const Field& f) { return f.text.empty(); }),
                fields->end());
  fields->erase(std::find_if(fields->begin() + 1, fields->end(),
                             [](const Field& field) {
                               return !field.quoted && field.text == "#";
                             }),
                fields->end());
  return Quotes::kSound;
}

absl::Status OpenQuote(absl::string_view row) {
  return Invalid("a quote is not closed in ", Quote(row), "; close it");
}

class AdjacencyParser : public Parser {
 public:
  AdjacencyParser(Separator separator, Sink* sink)
      : Parser(sink), separator_(std::move(separator)) {}

  absl::Status Parse(absl::string_view row) override {
    absl::Status status = ParseWords(Trim(row));
    hub_.clear();
    return status;
  }

  absl::Status ParsePart(absl::string_view part) override {
    part = Trim(part);
    absl::Status status = separator_.blanks() && !part.empty() &&
                                  !IsComment(part) &&
                                  !absl::StrContains(part, '"')
                              ? ParseWords(part)
                              : LineTooLong();
    hub_ = status.ok() && !fields_.empty() ? std::string(fields_[0].text) : "";
    return status;
  }

 private:
  absl::Status ParseWords(absl::string_view text) {
    bool colon = false;
    if (!hub_.empty()) {
      SplitFields(text, separator_, &fields_);
      fields_.insert(fields_.begin(), {hub_});
    } else if (context_.SkipsLine(text)) {
      return absl::OkStatus();
    } else if (SplitList(text, separator_, context_.names(), &fields_,
                         &colon) == Quotes::kOpen) {
      return OpenQuote(text);
    }
    if (fields_.size() == 1 && !context_.names() &&
        !ParseDigits(fields_[0].text)) {
      return Invalid("expected a vertex and its neighbours, but found ",
                     Quote(text), "; name the separator with --separator");
    }
    for (size_t i = 1; i < fields_.size(); ++i) {
      if (absl::StartsWith(fields_[i].text, "{'") || fields_[i].text == "{}") {
        return Invalid("an adjacency list has no attributes, but found ",
                       Quote(text), "; for edges pass --format=edgelist");
      }
      VANE_RETURN_IF_ERROR(
          sink_.Add(fields_[0], fields_[i], {.maybe_mirrored = true}));
    }
    return absl::OkStatus();
  }

  const Separator separator_;
  Fields fields_;
  std::string hub_;  // The vertex of a line that comes in parts.
};

class SifParser : public Parser {
 public:
  SifParser(Separator separator, Sink* sink)
      : Parser(sink), separator_(std::move(separator)) {}

  absl::Status Parse(absl::string_view row) override {
    if (context_.SkipsLine(row)) return absl::OkStatus();
    if (SplitFields(Trim(row), separator_, &fields_) == Quotes::kOpen) {
      return OpenQuote(row);
    }
    if (fields_.size() == 2) {
      return Invalid("expected a vertex, a relation and neighbours, but found ",
                     Quote(row), "; for plain pairs pass --format=edgelist");
    }
    for (size_t i = 2; i < fields_.size(); ++i) {
      if (fields_[i].text.empty()) continue;
      VANE_RETURN_IF_ERROR(sink_.Add(fields_[0], fields_[i]));
    }
    return absl::OkStatus();
  }

 private:
  const Separator separator_;
  Fields fields_;
};

}  // namespace

AdjacencyLikeness CompareWithAdjacency(Rows rows, bool names) {
  const Separator separator = ListSeparator(rows, names);
  absl::flat_hash_set<absl::string_view> heads;
  absl::flat_hash_set<std::pair<absl::string_view, absl::string_view>> arcs;
  absl::flat_hash_set<size_t> widths;
  bool colons = true;
  bool degrees = true;  // Each list starts with its own length.
  bool numbers = true;
  Fields fields;
  for (absl::string_view row : rows) {
    bool colon = false;
    if (SplitList(row, separator, names, &fields, &colon) != Quotes::kSound ||
        fields.empty() || !heads.insert(fields[0].text).second) {
      return AdjacencyLikeness::kUnlike;
    }
    for (size_t i = 0; i < fields.size(); ++i) {
      numbers &= ParseDigits(fields[i].text).has_value();
      if ((!names && !numbers) || fields[i].attributes ||
          (i > 0 && !arcs.emplace(fields[0].text, fields[i].text).second)) {
        return AdjacencyLikeness::kUnlike;
      }
    }
    colons &= colon;
    degrees &=
        fields.size() > 1 && ParseDigits(fields[1].text) == fields.size() - 2;
    widths.insert(fields.size());
  }
  size_t known = 0;
  size_t mirrored = 0;
  for (const auto& [u, v] : arcs) {
    known += heads.contains(v);
    mirrored += u != v && arcs.contains({v, u});
  }
  if (arcs.empty() || degrees) return AdjacencyLikeness::kUnlike;
  const bool connected = 2 * known >= arcs.size();
  if ((colons && (numbers || connected)) ||
      (mirrored == arcs.size() && arcs.size() > rows.size() &&
       rows.size() >= kMinMirroredRows)) {
    return AdjacencyLikeness::kClear;
  }
  // An edge list whose weights are optional has two widths.
  if (widths.size() < 3 || !(numbers || connected)) {
    return AdjacencyLikeness::kUnlike;
  }
  // A first row of two numbers may be counts, unless it leads to a vertex.
  bool colon = false;
  SplitList(rows[0], separator, names, &fields, &colon);
  const bool counts = fields.size() == 2 && !heads.contains(fields[1].text);
  return connected && !counts ? AdjacencyLikeness::kClear
                              : AdjacencyLikeness::kLikely;
}

std::unique_ptr<Parser> NewAdjacencyParser(Rows rows, Sink* sink) {
  const Context& context = sink->context();
  return std::make_unique<AdjacencyParser>(
      ParseSeparator(context.options().separator)
          .value_or(ListSeparator(rows, context.names())),
      sink);
}

std::unique_ptr<Parser> NewSifParser(absl::string_view start, Sink* sink) {
  // In a file with tabs, names may have spaces.
  return std::make_unique<SifParser>(
      ParseSeparator(sink->context().options().separator)
          .value_or(Separator{absl::StrContains(start, '\t') ? "\t" : " "}),
      sink);
}

}  // namespace vane::formats
