// GraphML, streamed through Expat. An edge's ends are the ids of its nodes, and
// its time and weight are the data whose keys are named like them. A file that
// declares an entity is refused, so none is ever fetched or expanded.

#include <expat.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/parser.h"
#include "core/formats/limits.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// Empty if the element has no such attribute.
absl::string_view XmlAttribute(const char** attributes,
                               absl::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (attributes[0] == name) return attributes[1];
  }
  return "";
}

uint64_t XmlLine(XML_Parser parser) {
#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
  return XML_GetCurrentLineNumber(parser);
#else
  return XML_GetCurrentLineNumber64(parser);
#endif
}

class GraphmlParser : public Parser {
 public:
  GraphmlParser(const char* encoding, Sink* sink)
      : Parser(sink), xml_(XML_ParserCreate(encoding), XML_ParserFree) {
    VANE_CHECK(xml_ != nullptr);
    XML_SetUserData(xml_.get(), this);
    XML_SetElementHandler(
        xml_.get(),
        [](void* self, const char* name, const char** attributes) {
          Of(self).Handle([&] { return Of(self).Open(name, attributes); });
        },
        [](void* self, const char*) {
          Of(self).Handle([&] { return Of(self).Close(); });
        });
    XML_SetCharacterDataHandler(
        xml_.get(), [](void* self, const char* text, int size) {
          Of(self).Handle([&] {
            return Of(self).Text({text, static_cast<size_t>(size)});
          });
        });
    XML_SetEntityDeclHandler(xml_.get(), [](void* self, auto...) {
      Of(self).Handle([] {
        return absl::FailedPreconditionError(
            "the file declares an XML entity, and none is resolved; write its "
            "text in its place, and remove the DOCTYPE");
      });
    });
  }

  // Expat reads an unfinished tag anew at each call, so it gets many lines.
  std::optional<absl::string_view> FirstRow(absl::string_view lines,
                                            bool /*more*/) override {
    const size_t end = lines.substr(0, kBlockBytes).rfind('\n');
    return end == absl::string_view::npos ? TakeLine(&lines)
                                          : lines.substr(0, end);
  }

  absl::Status Parse(absl::string_view rows) override {
    return Feed(absl::StrCat(rows, "\n"), /*last=*/false);
  }

  absl::Status ParsePart(absl::string_view part) override {
    if (!part.empty()) return Feed(part, /*last=*/false);
    return absl::FailedPreconditionError(LineTooLong().message());
  }

  absl::Status Finish() override { return Feed("", /*last=*/true); }

 private:
  // A key that holds times or weights.
  struct Key {
    int rank = 0;  // As TimeRank and WeightRank give it.
    std::string id;
    std::optional<std::string> fallback;
    std::optional<std::string> value;  // In the open edge.
  };

  static GraphmlParser& Of(void* self) {
    return *static_cast<GraphmlParser*>(self);
  }

  absl::Status Feed(absl::string_view text, bool last) {
    const uint64_t line = context_.line();
    unused_bytes_ += text.size();
    const bool sound =
        XML_Parse(xml_.get(), text.data(), static_cast<int>(text.size()),
                  last) == XML_STATUS_OK;
    if (sound || last) context_.set_line(line);
    VANE_RETURN_IF_ERROR(status_);
    if (!sound) {
      if (!last) context_.set_line(XmlLine(xml_.get()));
      return absl::FailedPreconditionError(
          absl::StrCat("the XML is ", last ? "truncated" : "not well-formed",
                       " (", XML_ErrorString(XML_GetErrorCode(xml_.get())),
                       "); export the graph again"));
    }
    if (unused_bytes_ <= kMaxXmlTagBytes) return absl::OkStatus();
    return absl::FailedPreconditionError(
        absl::StrCat("an XML tag or comment is longer than ",
                     kMaxXmlTagBytes >> 20, " MiB"));
  }

  // Runs a step for one event. A failure stops Expat, and is no bad line.
  template <typename Step>
  void Handle(Step step) {
    if (!status_.ok()) return;
    unused_bytes_ = 0;
    context_.set_line(XmlLine(xml_.get()));
    absl::Status status = step();
    if (status.ok() ||
        (context_.options().skip_bad && context_.Reject(status).ok())) {
      return;
    }
    status_ = absl::FailedPreconditionError(status.message());
    XML_StopParser(xml_.get(), XML_FALSE);
  }

  absl::Status Open(absl::string_view name, const char** attributes) {
    const auto get = [attributes](absl::string_view attribute) {
      return XmlAttribute(attributes, attribute);
    };
    name.remove_prefix(name.find(':') + 1);
    if (depth_ == kMaxXmlDepth || (depth_ == 0 && name != "graphml") ||
        name == "hyperedge") {
      return absl::FailedPreconditionError(absl::StrCat(
          "cannot read the element ", Quote(name),
          " here; export a plain graph as GraphML, or as an edge list"));
    }
    ++depth_;
    symmetric_[depth_] = symmetric_[depth_ - 1];
    // Other programs keep their own elements inside data.
    if (data_depth_ > 0) return absl::OkStatus();
    if (name == "graph") {
      symmetric_[depth_] = get("edgedefault") == "undirected";
    } else if (name == "key") {
      Declare(get("id"), get("attr.name"), get("for"));
    } else if (name == "edge") {
      return OpenEdge(get("source"), get("target"), get("directed"));
    } else if (name == "data" || name == "default") {
      data_depth_ = depth_;
      for (Key* key : {&time_, &weight_}) {
        const bool data = name == "data";
        if (key->rank > 0 && key->id == (data ? get("key") : last_key_) &&
            (!data || edge_depth_ == depth_ - 1)) {
          text_ = &(data ? key->value : key->fallback).emplace();
        }
      }
    }
    return absl::OkStatus();
  }

  void Declare(absl::string_view id, absl::string_view name,
               absl::string_view owner) {
    last_key_ = std::string(id);
    if (owner != "edge" && owner != "all" && !owner.empty()) return;
    if (name.empty()) name = id;
    const auto offer = [&](Key& key, const std::string& flag, int rank) {
      if (!flag.empty()) rank = absl::EqualsIgnoreCase(name, flag);
      if (rank > key.rank) key = {.rank = rank, .id = last_key_};
    };
    // A weak name such as travel_time needs values to bear it out.
    offer(time_, context_.options().time_column, TimeRank(name) == kSureName);
    offer(weight_, context_.options().weight_column, WeightRank(name));
  }

  absl::Status OpenEdge(absl::string_view source, absl::string_view target,
                        absl::string_view directed) {
    const ReadOptions& options = context_.options();
    if (edge_depth_ > 0) {
      return absl::FailedPreconditionError("an edge lies inside another");
    }
    if ((context_.wants_times() && !options.time_column.empty() &&
         time_.rank == 0) ||
        (context_.wants_weights() && !options.weight_column.empty() &&
         weight_.rank == 0)) {
      return absl::FailedPreconditionError(
          "no key has the attr.name in --time-column or --weight-column");
    }
    edge_depth_ = depth_;
    source_ = std::string(source);
    target_ = std::string(target);
    if (!directed.empty()) {
      symmetric_[depth_] = directed == "false" || directed == "0";
    }
    time_.value = time_.fallback;
    weight_.value = weight_.fallback;
    return absl::OkStatus();
  }

  absl::Status Text(absl::string_view text) {
    if (text_ != nullptr && text_->size() < kMaxLineBytes) {
      text_->append(text.data(), text.size());
    }
    return absl::OkStatus();
  }

  absl::Status Close() {
    const size_t depth = depth_--;
    if (depth == data_depth_) {
      data_depth_ = 0;
      text_ = nullptr;
    }
    if (depth != edge_depth_) return absl::OkStatus();
    edge_depth_ = 0;
    Details details{.symmetric = symmetric_[depth]};
    if (time_.value) {
      VANE_RETURN_IF_ERROR(sink_.values().ReadTime(
          absl::StripAsciiWhitespace(*time_.value), &details));
    }
    if (weight_.value) {
      VANE_RETURN_IF_ERROR(sink_.values().ReadWeight(
          absl::StripAsciiWhitespace(*weight_.value), &details));
    }
    return sink_.Add({.text = source_, .literal = true},
                     {.text = target_, .literal = true}, details);
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> xml_;
  absl::Status status_;
  size_t unused_bytes_ = 0;  // Fed since the last event.
  size_t depth_ = 0;
  // The depths of the open edge and the open data or default, or 0.
  size_t edge_depth_ = 0;
  size_t data_depth_ = 0;
  bool symmetric_[kMaxXmlDepth + 1] = {};  // For each open element.
  std::string last_key_;
  Key time_;
  Key weight_;
  std::string source_;
  std::string target_;
  std::string* text_ = nullptr;  // Where character data goes.
};

}  // namespace

std::unique_ptr<Parser> NewGraphmlParser(absl::string_view start, Sink* sink) {
  // Whatever else the file declares, Decode has made it UTF-8.
  const bool latin1 =
      sink->context().options().encoding.empty() &&
      absl::StrContains(absl::AsciiStrToLower(start.substr(0, start.find('>'))),
                        "iso-8859-1");
  return std::make_unique<GraphmlParser>(latin1 ? "ISO-8859-1" : "UTF-8", sink);
}

}  // namespace vane::formats
