#ifndef VANE_CLIENT_CLI_SESSION_H_
#define VANE_CLIENT_CLI_SESSION_H_

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/client.h"

namespace vane {

// What the flags common to all commands come to.
class Session {
 public:
  struct Flags {
    std::string graph;
    bool json = false;
    bool hash_names = false;
  };

  Session(ClientOptions options, Client client, Flags flags)
      : options_(std::move(options)),
        client_(std::move(client)),
        graph_(client_.Graph(flags.graph)),
        flags_(std::move(flags)) {}

  const ClientOptions& options() const { return options_; }
  const Client& client() const { return client_; }
  const GraphClient& graph() const { return graph_; }
  // Empty unless a graph was named.
  const std::string& graph_flag() const { return flags_.graph; }
  bool json() const { return flags_.json; }
  bool hash_names() const { return flags_.hash_names; }

  // The graph's direction, ids, times, weights and TTL. It takes one call for a
  // named graph, and none for the default graph.
  absl::StatusOr<GraphOptions> Kind();
  // An argument as a vertex of the graph. A name is borrowed from `text`.
  absl::StatusOr<Vertex> ParseVertex(const std::string& text);

 private:
  const ClientOptions options_;
  const Client client_;
  const GraphClient graph_;
  const Flags flags_;
  std::optional<GraphOptions> kind_;
};

// The addresses in the value of a flag such as --server.
std::vector<std::string> SplitAddresses(absl::string_view list);
// The first token in a file.
absl::StatusOr<std::string> ReadTokenFile(const std::string& path);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_SESSION_H_
