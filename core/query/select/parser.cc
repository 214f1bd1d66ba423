// A recursive-descent parser for:
//
//   set    = term { ("+" | "-" | "&") term }
//   term   = $PARAM | "ID" | "(" set ")"
//          | ("out" | "in") "(" GRAPH "," set { "," filter } ")"
//   filter = NAME "=" (VALUE | "VALUE" | $PARAM)
//
// A parameter's values go straight into a node, and never back into the text.

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "core/formats/values.h"
#include "core/query/select/expression.h"

namespace vane::selection {
namespace {

constexpr absl::string_view kFilterNames[] = {
    "since",     "until",  "min_weight", "max_weight",
    "min_count", "newest", "max_degree", "min_rank"};

bool IsWordCharacter(char c) { return absl::ascii_isalnum(c) || c == '_'; }
bool IsGraphCharacter(char c) {
  return IsWordCharacter(c) || c == '-' || c == '.';
}
bool IsValueCharacter(char c) {
  return IsGraphCharacter(c) || c == '+' || c == ':';
}
bool StartsCharacter(char byte) { return (byte & 0xc0) != 0x80; }

// Up to `limit` characters, with a ? for each that is not printable ASCII.
std::string Excerpt(absl::string_view text, size_t limit) {
  std::string excerpt;
  for (const char c : text) {
    const bool blank = absl::ascii_isspace(c);
    if (!StartsCharacter(c) || (blank && excerpt.ends_with(' '))) continue;
    if (excerpt.size() == limit) return excerpt + "...";
    excerpt += blank ? ' ' : absl::ascii_isprint(c) ? c : '?';
  }
  return excerpt;
}

absl::StatusOr<uint64_t> ParseCount(absl::string_view text, uint64_t least,
                                    uint64_t most) {
  uint64_t count = 0;
  if (std::ranges::all_of(text, absl::ascii_isdigit) &&
      absl::SimpleAtoi(text, &count) && count >= least && count <= most)
    return count;
  return absl::InvalidArgumentError(absl::StrCat(
      "expected a whole number",
      most == UINT64_MAX ? "" : absl::StrCat(" from ", least, " to ", most)));
}

template <typename T>
absl::Status Store(const absl::StatusOr<T>& parsed, T* field) {
  if (parsed.ok()) *field = *parsed;
  return parsed.status();
}

absl::Status SetFilter(absl::string_view name, absl::string_view value,
                       Hop* hop) {
  EdgeFilter& filter = hop->filter;
  if (name == "since") return Store(ParseTime(value), &filter.since);
  if (name == "until") return Store(ParseTime(value), &filter.until);
  if (name == "min_weight")
    return Store(ParseWeight(value), &filter.min_weight);
  if (name == "max_weight")
    return Store(ParseWeight(value), &filter.max_weight);
  if (name == "newest")
    return Store(ParseCount(value, 1, kMaxPageSize), &hop->newest);
  return Store(ParseCount(value, 0, UINT64_MAX),
               name == "min_count"    ? &filter.min_count
               : name == "max_degree" ? &hop->max_degree
                                      : &hop->min_rank);
}

class Parser {
 public:
  explicit Parser(const SelectQuery& query)
      : query_(query), text_(query.expression) {}

  absl::StatusOr<Expression> Run() && {
    if (text_.size() > kMaxSelectText)
      return Error(Reason::kBatchTooLarge,
                   absl::StrCat("an expression has at most ", kMaxSelectText,
                                " bytes; give long lists as parameters"));
    VANE_RETURN_IF_ERROR(ReadSet(0));
    if (SkipBlanks() < text_.size())
      return Wrong(at_, R"(expected "+", "-", "&" or the end)");
    expression_.text = query_.expression;
    return std::move(expression_);
  }

 private:
  absl::Status Wrong(size_t at, absl::string_view problem,
                     Reason reason = Reason::kBadValue) const {
    const size_t column =
        std::ranges::count_if(text_.substr(0, at), StartsCharacter) + 1;
    return Error(
        reason,
        absl::StrCat("at character ", column, " of the expression, ",
                     at == text_.size()
                         ? "its end"
                         : "before \"" + Excerpt(text_.substr(at), 20) + "\"",
                     ": ", problem));
  }
  absl::Status TooMany(size_t at, size_t limit, absl::string_view what) const {
    return Wrong(at, absl::StrCat("an expression has at most ", limit, what),
                 Reason::kBatchTooLarge);
  }

  absl::string_view ReadWhile(bool (*wanted)(char)) {
    const size_t begin = at_;
    while (at_ < text_.size() && wanted(text_[at_])) ++at_;
    return text_.substr(begin, at_ - begin);
  }
  size_t SkipBlanks() {
    ReadWhile([](char c) { return absl::ascii_isspace(c); });
    return at_;
  }
  bool Take(char c) {
    if (SkipBlanks() == text_.size() || text_[at_] != c) return false;
    ++at_;
    return true;
  }
  absl::Status Expect(char c, absl::string_view expected) {
    return Take(c) ? absl::OkStatus()
                   : Wrong(at_, absl::StrCat("expected ", expected));
  }

  // What follows an opening quote.
  absl::StatusOr<std::string> ReadQuoted() {
    std::string value;
    for (; at_ < text_.size() && text_[at_] != '"'; ++at_) {
      if (text_[at_] == '\\' && text_.substr(++at_).find_first_of("\"\\") != 0)
        return Wrong(at_, R"(expected " or \ after a backslash)");
      value += text_[at_];
    }
    VANE_RETURN_IF_ERROR(Expect('"', "a closing quote"));
    return value;
  }

  // What follows a $.
  absl::StatusOr<const std::vector<std::string>*> ReadParameter() {
    const size_t begin = at_ - 1;
    const std::string name(ReadWhile(IsWordCharacter));
    if (name.empty()) return Wrong(at_, "expected a parameter's name");
    const auto found = query_.params.find(name);
    if (found != query_.params.end()) return &found->second;
    return Wrong(begin,
                 "no value is given for the parameter " + Excerpt(name, 40));
  }

  absl::StatusOr<std::string> ReadValue() {
    const size_t begin = SkipBlanks();
    if (Take('"')) return ReadQuoted();
    if (Take('$')) {
      VANE_ASSIGN_OR_RETURN(const auto* values, ReadParameter());
      if (values->size() == 1) return values->front();
      return Wrong(begin, "expected a parameter with exactly one value");
    }
    const absl::string_view value = ReadWhile(IsValueCharacter);
    if (value.empty()) return Wrong(at_, "expected a value or a $parameter");
    return std::string(value);
  }

  absl::Status ReadFilters(Hop* hop) {
    std::vector<absl::string_view> seen;
    while (Take(',')) {
      const size_t begin = SkipBlanks();
      const absl::string_view name = ReadWhile(IsWordCharacter);
      if (std::ranges::count(kFilterNames, name) == 0)
        return Wrong(begin,
                     "expected since, until, min_weight, max_weight, "
                     "min_count, newest, max_degree or min_rank");
      if (std::ranges::count(seen, name) > 0)
        return Wrong(begin, "expected each filter at most once");
      seen.push_back(name);
      VANE_RETURN_IF_ERROR(Expect('=', R"("=")"));
      const size_t value_begin = SkipBlanks();
      VANE_ASSIGN_OR_RETURN(const std::string value, ReadValue());
      if (const absl::Status set = SetFilter(name, value, hop); !set.ok())
        return Wrong(value_begin, Excerpt(set.message(), 200));
    }
    return absl::OkStatus();
  }

  absl::Status ReadGraph(Hop* hop) {
    const size_t begin = SkipBlanks();
    std::string name(ReadWhile(IsGraphCharacter));
    if (name.empty()) return Wrong(begin, "expected a graph's name");
    if (const absl::Status valid = ValidateGraphName(name); !valid.ok())
      return Wrong(begin, valid.message(), Reason::kBadName);
    std::vector<std::string>& graphs = expression_.graphs;
    hop->graph = std::ranges::find(graphs, name) - graphs.begin();
    if (hop->graph == graphs.size()) graphs.push_back(std::move(name));
    return absl::OkStatus();
  }

  absl::Status ReadHop(size_t depth, Node* node) {
    const absl::string_view word = ReadWhile(IsWordCharacter);
    if (word != "out" && word != "in")
      return Wrong(node->begin,
                   R"(expected out(, in(, a $parameter, an "id" in double )"
                   R"(quotes or "(")");
    node->kind = Node::kHop;
    node->hop.incoming = word == "in";
    VANE_RETURN_IF_ERROR(Expect('(', R"("(")"));
    VANE_RETURN_IF_ERROR(ReadGraph(&node->hop));
    VANE_RETURN_IF_ERROR(Expect(',', R"(",")"));
    VANE_RETURN_IF_ERROR(ReadSet(depth + 1));
    node->left = expression_.root();
    VANE_RETURN_IF_ERROR(ReadFilters(&node->hop));
    return Expect(')', R"x("," or ")")x");
  }

  absl::Status SetIds(absl::Span<const std::string> ids, Node* node) {
    if ((ids_ += ids.size()) > kMaxSelectIds)
      return TooMany(node->begin, kMaxSelectIds, " ids");
    if (!std::ranges::all_of(ids, IsValidName))
      return Wrong(node->begin,
                   absl::StrCat("expected ids of 1 to ", kMaxNameBytes,
                                " bytes of UTF-8"),
                   Reason::kBadName);
    for (const std::string& id : ids) id_bytes_ += id.size();
    if (id_bytes_ > kMaxBatchNameBytes)
      return TooMany(node->begin, kMaxBatchNameBytes, " bytes of ids");
    node->ids.assign(ids.begin(), ids.end());
    return absl::OkStatus();
  }

  // This and ReadSet() leave what they have read as the last node.
  absl::Status ReadTerm(size_t depth) {
    Node node = {.begin = SkipBlanks()};
    if (Take('(')) {
      VANE_RETURN_IF_ERROR(ReadSet(depth + 1));
      return Expect(')', R"x("+", "-", "&" or ")")x");
    }
    if (++terms_ > kMaxSelectTerms)
      return TooMany(at_, kMaxSelectTerms, " terms");
    if (Take('$')) {
      VANE_ASSIGN_OR_RETURN(const auto* ids, ReadParameter());
      VANE_RETURN_IF_ERROR(SetIds(*ids, &node));
    } else if (Take('"')) {
      VANE_ASSIGN_OR_RETURN(const std::string id, ReadQuoted());
      VANE_RETURN_IF_ERROR(SetIds({&id, 1}, &node));
    } else {
      VANE_RETURN_IF_ERROR(ReadHop(depth, &node));
    }
    node.end = at_;
    expression_.nodes.push_back(std::move(node));
    return absl::OkStatus();
  }

  absl::Status ReadSet(size_t depth) {
    const size_t begin = SkipBlanks();
    if (depth > kMaxSelectDepth)
      return TooMany(at_, kMaxSelectDepth, " levels of depth");
    VANE_RETURN_IF_ERROR(ReadTerm(depth));
    while (true) {
      Node node = {.kind = Take('+')   ? Node::kUnion
                           : Take('-') ? Node::kDifference
                           : Take('&') ? Node::kIntersection
                                       : Node::kIds,
                   .left = expression_.root(),
                   .begin = begin};
      if (node.kind == Node::kIds) return absl::OkStatus();
      VANE_RETURN_IF_ERROR(ReadTerm(depth));
      node.right = expression_.root();
      node.end = at_;
      expression_.nodes.push_back(std::move(node));
    }
  }

  const SelectQuery& query_;
  const absl::string_view text_;
  size_t at_ = 0;
  size_t terms_ = 0;
  size_t ids_ = 0;
  size_t id_bytes_ = 0;
  Expression expression_;
};

}  // namespace

std::string Expression::Quote(size_t node) const {
  return Excerpt(absl::string_view(text).substr(
                     nodes[node].begin, nodes[node].end - nodes[node].begin),
                 72);
}

absl::StatusOr<Expression> Parse(const SelectQuery& query) {
  return Parser(query).Run();
}

}  // namespace vane::selection
