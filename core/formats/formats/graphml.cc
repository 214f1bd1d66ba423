// GraphML, streamed through Expat. The data of an edge go by the names of their
// keys, so several keys may share a name, as NetworkX has one for each type. A
// file that declares an entity is refused, so none is ever fetched or expanded.

#include <expat.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/nodes.h"
#include "core/formats/formats/parser.h"
#include "core/formats/limits.h"
#include "core/formats/tables/row_reader.h"
#include "core/formats/text.h"
#include "core/limits.h"

namespace vane::formats {
namespace {

uint64_t XmlLine(XML_Parser parser) {
#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
  return XML_GetCurrentLineNumber(parser);
#else
  return XML_GetCurrentLineNumber64(parser);
#endif
}

class GraphmlParser : public StreamParser {
 public:
  // Whatever the file declares, Decode has made it UTF-8.
  explicit GraphmlParser(Sink* sink)
      : StreamParser(sink),
        xml_(XML_ParserCreate("UTF-8"), XML_ParserFree),
        edges_(sink),
        nodes_(&context_) {
    VANE_CHECK(xml_ != nullptr);
    edges_.Declare("");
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
          Of(self).Text({text, static_cast<size_t>(size)});
        });
    XML_SetEntityDeclHandler(xml_.get(), [](void* self, auto...) {
      Of(self).Handle([] {
        return absl::FailedPreconditionError(
            "the file declares an XML entity, and none is resolved; write its "
            "text in its place, and remove the DOCTYPE");
      });
    });
  }

 private:
  // What an element is, as far as its data are concerned.
  enum class Owner : uint8_t { kOther, kNode, kEdge };

  static GraphmlParser& Of(void* self) {
    return *static_cast<GraphmlParser*>(self);
  }

  absl::Status Feed(absl::string_view text, bool last) override {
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

  // Runs a step for one event. A failure stops Expat.
  template <typename Step>
  void Handle(Step step) {
    if (!status_.ok()) return;
    unused_bytes_ = 0;
    context_.set_line(XmlLine(xml_.get()));
    const absl::Status status = step();
    if (status.ok()) return;
    status_ = SkipOrStop(status);
    if (!status_.ok()) XML_StopParser(xml_.get(), XML_FALSE);
  }

  absl::Status Open(absl::string_view name, const char** attributes) {
    const auto get = [attributes](absl::string_view attribute) -> std::string {
      for (const char** pair = attributes; *pair != nullptr; pair += 2) {
        if (pair[0] == attribute) return pair[1];
      }
      return "";
    };
    name.remove_prefix(name.find(':') + 1);
    if (depth_ == kMaxXmlDepth || (depth_ == 0 && name != "graphml") ||
        name == "hyperedge" ||
        (owner_ == Owner::kEdge && data_depth_ == 0 &&
         (name == "edge" || name == "node"))) {
      return absl::FailedPreconditionError(absl::StrCat(
          "cannot read the element ", Quote(name),
          " here; export a plain graph as GraphML, or as an edge list"));
    }
    ++depth_;
    symmetric_[depth_] = symmetric_[depth_ - 1];
    if (data_depth_ > 0) {
      // Other programs keep their own elements inside data. yEd's have labels.
      text_ = nullptr;
      if (name == "NodeLabel" && owner_ == Owner::kNode) Collect("label");
    } else if (name == "graph") {
      symmetric_[depth_] = get("edgedefault") == "undirected";
      if (owner_ == Owner::kNode) return CloseOwner();
    } else if (name == "key") {
      Declare(get("id"), get("attr.name"), get("for"));
    } else if (name == "node" || name == "edge") {
      owner_ = name == "node" ? Owner::kNode : Owner::kEdge;
      owner_depth_ = depth_;
      ids_[0] = get(name == "node" ? "id" : "source");
      ids_[1] = get("target");
      data_.clear();
      const std::string directed = get("directed");
      if (!directed.empty())
        symmetric_[depth_] = directed == "false" || directed == "0";
    } else if (name == "default") {
      data_depth_ = depth_;
      if (last_key_is_for_edges_) text_ = &fallback_.emplace();
    } else if (name == "data") {
      data_depth_ = depth_;
      // Cytoscape has one key for the weights of both nodes and edges.
      const std::string id = get("key");
      const auto key = keys_.find(id);
      if (owner_ != Owner::kOther && owner_depth_ == depth_ - 1)
        Collect(key == keys_.end() ? id : key->second);
    }
    return absl::OkStatus();
  }

  void Declare(const std::string& id, const std::string& name,
               absl::string_view owner) {
    last_key_ = name.empty() ? id : name;
    last_key_is_for_edges_ = owner == "edge" || owner == "all" || owner.empty();
    if (last_key_is_for_edges_) edges_.Declare(last_key_);
    if (keys_.size() < kMaxHeaderColumns &&
        id.size() + name.size() <= 2 * kMaxKeyBytes)
      keys_.emplace(id, last_key_);
  }

  // Sends the coming text to a new attribute, if the limits leave room for it.
  void Collect(const std::string& key) {
    if (data_.size() < kMaxHeaderColumns && key.size() <= kMaxKeyBytes)
      text_ = &data_.emplace_back(key, "").second;
  }

  void Text(absl::string_view text) {
    unused_bytes_ = 0;
    if (text_ == nullptr) return;
    // A value that is cut short here is too long for any role.
    text_->append(text.data(),
                  std::min(text.size(), 2 * kMaxNameBytes - text_->size()));
  }

  absl::Status Close() {
    if (text_ != nullptr)
      absl::StripAsciiWhitespace(std::exchange(text_, nullptr));
    if (fallback_)
      edges_.Declare(last_key_, std::exchange(fallback_, std::nullopt));
    if (depth_ == data_depth_) data_depth_ = 0;
    return depth_-- == owner_depth_ ? CloseOwner() : absl::OkStatus();
  }

  absl::Status CloseOwner() {
    const size_t depth = std::exchange(owner_depth_, 0);
    if (std::exchange(owner_, Owner::kOther) == Owner::kNode)
      return nodes_.Add(ids_[0], data_);

    VANE_ASSIGN_OR_RETURN(const Field u, nodes_.Find(ids_[0]));
    VANE_ASSIGN_OR_RETURN(const Field v, nodes_.Find(ids_[1]));
    return edges_.Add(u, v, data_, {.symmetric = symmetric_[depth]});
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> xml_;
  RecordReader edges_;
  Nodes nodes_;
  absl::Status status_;
  size_t unused_bytes_ = 0;  // Fed since the last event.
  size_t depth_ = 0;
  // The depths of the open node or edge and the open data or default, or 0.
  size_t owner_depth_ = 0;
  size_t data_depth_ = 0;
  Owner owner_ = Owner::kOther;
  bool symmetric_[kMaxXmlDepth + 1] = {};  // For each open element.
  absl::flat_hash_map<std::string, std::string> keys_;  // From id to name.
  std::string last_key_;
  bool last_key_is_for_edges_ = false;
  std::optional<std::string> fallback_;  // The open default.
  std::string ids_[2];  // The open node's, or the open edge's ends.
  Attributes data_;
  std::string* text_ = nullptr;  // Where character data goes.
};

}  // namespace

std::unique_ptr<Parser> NewGraphmlParser(Sink* sink) {
  return std::make_unique<GraphmlParser>(sink);
}

}  // namespace vane::formats
