// JSON Lines, an array of edges, and node-link documents such as NetworkX's and
// D3's. nlohmann/json parses each edge and node. It cannot pause, so a scanner
// finds where those begin and end in a document of any size.

#include <memory>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/nodes.h"
#include "core/formats/formats/parser.h"
#include "core/formats/limits.h"
#include "core/formats/tables/row_reader.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// Lists the values in an object as text. {"from": {"id": 7}} gives the key
// from.id, and what is in an array is left out, except that an outermost one
// is a pair with perhaps a weight. A number keeps the digits that it has.
class Flattener final : public nlohmann::json_sax<nlohmann::json> {
 public:
  absl::Status Flatten(absl::string_view text, Attributes* attributes) {
    attributes->clear();
    attributes_ = attributes;
    key_.clear();
    starts_.clear();
    ignored_ = 0;
    pair_ = absl::StartsWith(text, "[");
    if (nlohmann::json::sax_parse(text.begin(), text.end(), this))
      return absl::OkStatus();
    return Invalid(Quote(text),
                   pair_ ? " is no pair of ids" : " is not valid JSON",
                   "; correct it, or pass --skip-bad");
  }

  bool null() override { return Put(""); }
  bool boolean(bool value) override { return Put(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override {
    return Put(absl::StrCat(value));
  }
  bool number_unsigned(number_unsigned_t value) override {
    return Put(absl::StrCat(value));
  }
  bool number_float(number_float_t, const string_t& text) override {
    return Put(text);
  }
  bool string(string_t& text) override { return Put(text); }
  bool binary(binary_t&) override { return false; }
  bool start_object(size_t) override { return Open(ignored_ > 0); }
  bool start_array(size_t) override { return Open(!pair_ || !starts_.empty()); }
  bool end_object() override { return Close(); }
  bool end_array() override { return Close(); }
  bool key(string_t& key) override {
    if (ignored_ > 0) return true;
    key_.resize(starts_.back());
    absl::StrAppend(&key_, key_.empty() ? "" : ".", key);
    return true;
  }
  bool parse_error(size_t, const std::string&,
                   const nlohmann::json::exception&) override {
    return false;
  }

 private:
  bool Put(const std::string& value) {
    constexpr const char* kPairKeys[] = {"source", "target", "value"};
    if (ignored_ > 0 || attributes_->size() == kMaxHeaderColumns) return true;
    if (pair_ && starts_.size() == 1) {
      if (attributes_->size() >= std::size(kPairKeys)) return false;
      attributes_->emplace_back(kPairKeys[attributes_->size()], value);
    } else if (key_.size() <= kMaxKeyBytes) {
      attributes_->emplace_back(key_, value);
    }
    return true;
  }
  bool Open(bool ignored) {
    ignored ? static_cast<void>(++ignored_) : starts_.push_back(key_.size());
    return true;
  }
  bool Close() {
    ignored_ > 0 ? static_cast<void>(--ignored_) : starts_.pop_back();
    return true;
  }

  Attributes* attributes_ = nullptr;
  bool pair_ = false;
  std::string key_;
  std::vector<size_t> starts_;  // Where each open object's keys start in it.
  size_t ignored_ = 0;          // The depth inside an array.
};

// Reads the text of one edge or node.
class JsonItems {
 public:
  explicit JsonItems(Sink* sink) : edges_(sink), nodes_(&sink->context()) {}

  absl::Status AddEdge(absl::string_view text, bool symmetric) {
    VANE_RETURN_IF_ERROR(flattener_.Flatten(text, &attributes_));
    VANE_ASSIGN_OR_RETURN(const auto ends, edges_.FindEnds(attributes_));
    VANE_ASSIGN_OR_RETURN(const Field u, nodes_.Find(ends.first));
    VANE_ASSIGN_OR_RETURN(const Field v, nodes_.Find(ends.second));
    return edges_.Add(u, v, attributes_, {.symmetric = symmetric});
  }

  // D3's nodes have no id, and its links count them from 0.
  absl::Status AddNode(absl::string_view text) {
    std::string id = absl::StrCat(node_count_++);
    if (text[0] != '{') return absl::OkStatus();
    VANE_RETURN_IF_ERROR(flattener_.Flatten(text, &attributes_));
    for (auto& [key, value] : attributes_) {
      if (absl::StartsWith(key, "data.")) key.erase(0, key.find('.') + 1);
      if (key == "id") id = value;
    }
    return nodes_.Add(id, attributes_);
  }

 private:
  Flattener flattener_;
  Attributes attributes_;
  RecordReader edges_;
  Nodes nodes_;
  uint64_t node_count_ = 0;
};

class JsonLinesParser : public Parser {
 public:
  explicit JsonLinesParser(Sink* sink) : Parser(sink), items_(sink) {}

  absl::Status Parse(absl::string_view row) override {
    return context_.SkipsLine(row) ? absl::OkStatus()
                                   : items_.AddEdge(Trim(row), false);
  }

 private:
  JsonItems items_;
};

class JsonParser : public StreamParser {
 public:
  explicit JsonParser(Sink* sink) : StreamParser(sink), items_(sink) {}

 private:
  absl::Status Feed(absl::string_view text, bool last) override {
    if (last) return CheckRest();
    const uint64_t line = context_.line();
    if (rest_.empty()) absl::ConsumePrefix(&text, kByteOrderMark);
    for (const char c : text) {
      const bool structure = !quoted_;
      quoted_ ^= c == '"' && !escaped_;
      escaped_ = quoted_ && c == '\\' && !escaped_;
      if (!structure || !absl::ascii_isspace(c)) {
        VANE_RETURN_IF_ERROR(list_depth_ > 0 ? TakeInList(c, structure)
                                             : TakeOutside(c, structure));
      } else if (std::string& held = list_depth_ > 0 ? item_ : rest_;
                 !held.empty() && absl::ascii_isalnum(held.back())) {
        held += ' ';  // So that 1 2 is not 12.
      }
      if (c == '\n') context_.Advance(1);
    }
    context_.set_line(line);
    return absl::OkStatus();
  }

  absl::Status TakeOutside(char c, bool structure) {
    if (structure && c == '[') {
      // Cytoscape and JSON Graph have the lists one object further in.
      const auto under = [&](absl::string_view key) {
        return depth_ <= 2 &&
               absl::EndsWith(rest_, absl::StrCat("\"", key, "\":"));
      };
      nodes_ = under("nodes");
      if (nodes_ || rest_.empty() || under("edges") || under("links")) {
        list_depth_ = depth_ + 1;
        found_ |= !nodes_;
        if (!nodes_) symmetric_ = undirected_;
      }
    }
    if (structure) depth_ += (c == '[' || c == '{') - (c == ']' || c == '}');
    undirected_ |=
        c == 'f' && depth_ <= 2 && absl::EndsWith(rest_, "\"directed\":");
    return Hold(c, &rest_);
  }

  absl::Status TakeInList(char c, bool structure) {
    if (!structure || depth_ > list_depth_ || (c != ',' && c != ']')) {
      if (structure) depth_ += (c == '[' || c == '{') - (c == ']' || c == '}');
      return Hold(c, &item_);
    }
    if (!item_.empty()) {
      VANE_RETURN_IF_ERROR(SkipOrStop(
          nodes_ ? items_.AddNode(item_) : items_.AddEdge(item_, symmetric_)));
      item_.clear();
    }
    if (c == ',') return absl::OkStatus();
    list_depth_ = 0;
    return TakeOutside(c, structure);
  }

  static absl::Status Hold(char c, std::string* text) {
    *text += c;
    if (text->size() <= kMaxLineBytes) return absl::OkStatus();
    return absl::FailedPreconditionError(
        absl::StrCat("an edge, a node or the rest of the JSON takes more than ",
                     kMaxLineBytes >> 20,
                     " MiB; list the edges under \"edges\" or \"links\""));
  }

  absl::Status CheckRest() const {
    if (rest_.empty()) return absl::OkStatus();
    if (!nlohmann::json::accept(rest_)) {
      return absl::FailedPreconditionError(
          "the JSON is truncated, or is not one valid value; if each edge is a "
          "value, give each one line (jq -c does) and pass --format=jsonl");
    }
    if (!found_) {
      return absl::FailedPreconditionError(
          "the JSON has no array under \"edges\" or \"links\"; save it with "
          "NetworkX's node_link_data, or as JSON Lines");
    }
    if (context_.graph().directed && !symmetric_ && undirected_) {
      context_.Warn(
          "the file says that it is not directed only after its edges, so "
          "each was read in one direction; put \"directed\" first");
    }
    return absl::OkStatus();
  }

  JsonItems items_;
  std::string item_;  // The open edge or node.
  std::string rest_;  // The document so far, without those.
  int64_t depth_ = 0;
  int64_t list_depth_ = 0;  // Of the open list of edges or nodes, or 0.
  bool nodes_ = false;
  bool found_ = false;  // A list of edges.
  bool undirected_ = false;
  bool symmetric_ = false;  // It said so before the edges.
  bool quoted_ = false;
  bool escaped_ = false;
};

}  // namespace

std::optional<Format> JsonFormat(Rows rows, absl::string_view start,
                                 bool named) {
  start = absl::StripLeadingAsciiWhitespace(Trim(start));
  absl::string_view inside =
      absl::StripLeadingAsciiWhitespace(absl::ClippedSubstr(start, 1));
  if (!named &&
      !(absl::StartsWith(start, "{") && absl::StartsWith(inside, "\"")) &&
      !(absl::StartsWith(start, "[") && absl::ConsumePrefix(&inside, "{") &&
        !absl::StartsWith(inside, "'"))) {
    return std::nullopt;
  }
  // A document may be one line too.
  const auto has_list = [&](absl::string_view key) {
    return absl::StrContains(rows[0], absl::StrCat("\"", key, "\"")) &&
           absl::StrContains(rows[0], '[');
  };
  const bool lines = !rows.empty() && rows[0][0] == '{' &&
                     rows[0].back() == '}' &&
                     ((rows.size() > 1 && rows[1][0] == '{') ||
                      !(has_list("edges") || has_list("links")));
  return lines ? Format::kJsonLines : Format::kJson;
}

std::unique_ptr<Parser> NewJsonParser(Format format, Sink* sink) {
  if (format == Format::kJson) return std::make_unique<JsonParser>(sink);
  return std::make_unique<JsonLinesParser>(sink);
}

}  // namespace vane::formats
