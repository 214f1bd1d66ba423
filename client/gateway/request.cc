#include "client/gateway/request.h"

#include "absl/strings/str_cat.h"
#include "client/gateway/http/errors.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "core/formats/values.h"

namespace vane::gateway {

std::optional<Micros> Arguments::Time(const char* key) const {
  const auto text = Find<std::string>(key);
  return text ? std::optional(*ParseTime(*text)) : std::nullopt;
}

std::optional<Micros> Arguments::Duration(const char* key) const {
  const auto text = Find<std::string>(key);
  return text ? std::optional(*ParseDuration(*text)) : std::nullopt;
}

Request::Request(const Parts& parts, const std::optional<ForkOptions>& fork)
    : Arguments(parts.arguments),
      parts_(parts),
      write_key_(fork ? fork->write_key : std::nullopt),
      client_(fork ? parts.caller.client().Fork(*fork) : parts.caller.client()),
      graph_(client_.Graph(parts.graph_name)) {}

GraphView Request::View() const {
  const EdgeFilter all;
  return graph_.Where({.since = Time("since").value_or(all.since),
                       .until = Time("until").value_or(all.until),
                       .min_weight = Get("min_weight", all.min_weight),
                       .max_weight = Get("max_weight", all.max_weight),
                       .min_count = Get("min_count", all.min_count)});
}

void Request::AdvanceWriteKey() {
  ++write_key_->request;
  client_ = client_.Fork({.write_key = write_key_});
  graph_ = client_.Graph(graph_name());
}

std::string Request::SeenRevision() const {
  std::string text;
  for (uint32_t shard = 0; shard < shards(); ++shard)
    absl::StrAppend(&text, shard > 0 ? "," : "", client_.revision(shard));
  return text;
}

absl::StatusOr<GraphOptions> Request::Kind() {
  VANE_ASSIGN_OR_RETURN(GraphOptions kind, graph_.Options());
  parts_.caller.NoteTextIds(graph_name(), kind.text_ids);
  id_kind_ = {.text_ids = kind.text_ids};
  return kind;
}

absl::Status Request::LearnIdKind() {
  if (id_kind_) return absl::OkStatus();
  const std::optional<bool> text_ids = parts_.caller.HadTextIds(graph_name());
  if (!text_ids) return Kind().status();
  id_kind_ = {.text_ids = *text_ids};
  id_kind_remembered_ = true;
  return absl::OkStatus();
}

absl::StatusOr<Vertex> Request::ReadId(const Json& id) {
  return ParseId(*id_kind_, id.get_ref<const std::string&>());
}

absl::StatusOr<Vertex> Request::Id(const char* key) {
  VANE_RETURN_IF_ERROR(LearnIdKind());
  absl::StatusOr<Vertex> vertex = ReadId(json().at(key));
  VANE_RETURN_IF_ERROR(AtField(key, vertex.status()));
  return vertex;
}

absl::StatusOr<Vertices> Request::Ids(const char* key, const char* member) {
  VANE_RETURN_IF_ERROR(LearnIdKind());
  Vertices vertices;
  for (const Json& item : json().at(key)) {
    const absl::StatusOr<Vertex> vertex =
        ReadId(member ? item.at(member) : item);
    if (!vertex.ok())
      return AtField(absl::StrCat(key, "[", vertices.size(),
                                  member ? "]." : "]", member ? member : ""),
                     vertex.status());
    vertices.Add(*vertex);
  }
  return vertices;
}

absl::StatusOr<Edges> Request::Pairs(const char* key) {
  VANE_RETURN_IF_ERROR(LearnIdKind());
  Edges pairs;
  for (const Json& pair : json().at(key)) {
    const absl::StatusOr<Vertex> u = ReadId(pair.at("u"));
    const absl::StatusOr<Vertex> v = ReadId(pair.at("v"));
    if (!u.ok() || !v.ok())
      return AtField(
          absl::StrCat(key, "[", pairs.size(), "].", u.ok() ? "v" : "u"),
          (u.ok() ? v : u).status());
    pairs.Add(*u, *v, Arguments(pair).Get<bool>("delete"));
  }
  return pairs;
}

absl::StatusOr<bool> Request::MisreadIds() {
  if (!id_kind_remembered_) return false;
  const bool text_ids = id_kind_->text_ids;
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, Kind());
  return kind.text_ids != text_ids;
}

OnProgress Request::WhileWanted() const {
  return [this](absl::string_view /*stage*/, double /*done*/) {
    return http().StillWanted();
  };
}

}  // namespace vane::gateway
