#ifndef VANE_CLIENT_CLI_COPY_STORE_H_
#define VANE_CLIENT_CLI_COPY_STORE_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "client/client.h"

namespace vane {

using GraphMap = std::map<std::string, GraphOptions>;
// One for each shard.
using Revisions = std::vector<uint64_t>;

// One side of a copy: a server or a cluster. Thread-safe.
class Store {
 public:
  // `role` names it in errors. It is asked about itself through `probe`, which
  // must be a graph that exists and that the token may read.
  static absl::StatusOr<Store> Open(std::string role, Client client,
                                    const std::string& probe);

  const Client& client() const { return client_; }
  size_t shards() const { return opened_.size(); }
  bool is_release_1() const { return SumStats(opened_).api_level() == 0; }
  bool SharesAShardWith(const Store& other) const;

  // Following takes a stream for each graph, on each server of either side.
  absl::Status CheckStreamsFor(size_t graphs) const;

  // DATA_LOSS if other data is now at its addresses, as after a restart of a
  // memory-only server. An edge that it then lacks has not been deleted.
  absl::StatusOr<Revisions> CurrentRevisions() const;
  // All of its graphs, or the one called `only`. A graph that some shards lack
  // is an error, unless `skip_partial`.
  absl::StatusOr<GraphMap> Graphs(const std::string& only,
                                  bool skip_partial) const;

 private:
  Store(std::string role, Client client, const std::string& probe)
      : role_(std::move(role)),
        client_(std::move(client)),
        probe_(client_.Graph(probe)) {}

  std::string role_;
  Client client_;
  GraphClient probe_;
  std::vector<v1::StatsResponse> opened_;  // By shard.
};

}  // namespace vane

#endif  // VANE_CLIENT_CLI_COPY_STORE_H_
