#ifndef VANE_CLIENT_GATEWAY_REQUEST_H_
#define VANE_CLIENT_GATEWAY_REQUEST_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/json.h"
#include "client/client.h"
#include "client/gateway/callers.h"
#include "client/gateway/http/exchange.h"
#include "client/gateway/upload.h"
#include "client/graph_view.h"

namespace vane::gateway {

// Reads an object that has passed CheckFields(), and so has the right types.
class Arguments {
 public:
  explicit Arguments(const Json& object) : object_(object) {}

  const Json& json() const { return object_; }
  bool Has(const char* key) const { return object_.contains(key); }
  template <typename T>
  T Get(const char* key, T otherwise = {}) const {
    return Find<T>(key).value_or(otherwise);
  }
  // These give nothing if the field is absent or null.
  template <typename T>
  std::optional<T> Find(const char* key) const {
    const auto found = object_.find(key);
    if (found == object_.end() || found->is_null()) return std::nullopt;
    return found->get<T>();
  }
  std::optional<Micros> Time(const char* key) const;
  std::optional<Micros> Duration(const char* key) const;

 private:
  const Json& object_;
};

// What a route's handler works with. Its arguments are the query of a GET, a
// DELETE or an upload, and otherwise the body.
class Request : public Arguments {
 public:
  struct Parts {
    Exchange& http;
    Caller& caller;
    const Json& arguments;
    const std::string& graph_name;  // From the path, or empty.
    Upload& upload;
  };

  // With `fork`, the calls go through a fork of the caller's client.
  Request(const Parts& parts, const std::optional<ForkOptions>& fork);

  Exchange& http() const { return parts_.http; }
  Upload& upload() const { return parts_.upload; }
  uint32_t shards() const { return parts_.caller.shards(); }
  const Client& client() const { return client_; }
  const GraphClient& graph() const { return graph_; }
  // The graph with only the edges that the request's filters pick.
  GraphView View() const;
  const std::string& graph_name() const { return parts_.graph_name; }
  const std::optional<WriteKey>& write_key() const { return write_key_; }
  // Moves client() and graph() on to the next request of the write key.
  void AdvanceWriteKey();
  // What client() has seen of each shard, as answers spell it.
  std::string SeenRevision() const;

  int status() const { return status_; }
  void set_status(int status) { status_ = status; }

  // Asks a server for the graph's options.
  absl::StatusOr<GraphOptions> Kind();

  // These read ids as the graph's kind of vertex. They do not ask a server what
  // that is if the caller has asked before. A name is borrowed from the JSON.
  absl::StatusOr<Vertex> Id(const char* key);
  // A list of ids, or with `member`, that member of each object of a list.
  absl::StatusOr<Vertices> Ids(const char* key, const char* member = nullptr);
  // The ends "u" and "v" of each object of a list.
  absl::StatusOr<Edges> Pairs(const char* key);
  // Whether they went by a kind of ids that the graph no longer has. The server
  // has then refused the ids, and the request can be run again.
  absl::StatusOr<bool> MisreadIds();

  // Ends a long question when no one waits for its answer any more.
  OnProgress WhileWanted() const;

 private:
  absl::StatusOr<Vertex> ReadId(const Json& id);
  absl::Status LearnIdKind();

  const Parts parts_;
  std::optional<WriteKey> write_key_;
  Client client_;
  GraphClient graph_;
  int status_ = 200;
  std::optional<GraphOptions> id_kind_;  // Only `text_ids` is filled in.
  bool id_kind_remembered_ = false;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_REQUEST_H_
