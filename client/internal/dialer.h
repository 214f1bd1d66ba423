#ifndef VANE_CLIENT_INTERNAL_DIALER_H_
#define VANE_CLIENT_INTERNAL_DIALER_H_

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>
#include <grpcpp/security/credentials.h>

#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "absl/status/statusor.h"
#include "client/options.h"
#include "vane/v1/batch_reads.grpc.pb.h"
#include "vane/v1/change_feed.grpc.pb.h"
#include "vane/v1/graph_store.grpc.pb.h"
#include "vane/v1/graphs.grpc.pb.h"
#include "vane/v1/questions.grpc.pb.h"
#include "vane/v1/ranks.grpc.pb.h"
#include "vane/v1/select.grpc.pb.h"
#include "vane/v1/writes.grpc.pb.h"

namespace vane {

// A stub of each service, all on one channel.
template <typename... Services>
struct StubSet {
  explicit StubSet(const std::shared_ptr<grpc::Channel>& channel)
      : all(Services::NewStub(channel)...) {}
  std::tuple<std::unique_ptr<typename Services::Stub>...> all;
};
using Stubs =
    StubSet<v1::GraphStore, v1::BatchReads, v1::Graphs, v1::ChangeFeed,
            v1::Questions, v1::Ranks, v1::Selector, v1::Writes>;

struct Connection {
  // The error as users should see it: gRPC's own get the address and a plain
  // cause.
  absl::Status Explain(const grpc::Status& status) const;

  template <typename Stub>
  Stub& stub() const {
    return *std::get<std::unique_ptr<Stub>>(stubs.all);
  }

  std::string address;
  std::shared_ptr<grpc::Channel> channel;
  Stubs stubs;
};

// The numeric addresses, with the port, of a HOST:PORT whose name has several
// in one address family. Otherwise none.
std::vector<std::string> AddressesBehind(const std::string& server);

// Makes connections and calls with a client's credentials.
class Dialer {
 public:
  static absl::StatusOr<Dialer> Create(const ClientOptions& options);

  // Always a new one: a channel that has failed would wait out its own
  // back-off. `name` is the HOST:PORT that `address` was found behind, if any.
  std::shared_ptr<Connection> Dial(const std::string& address,
                                   const std::string& name = "") const;
  void Prepare(grpc::ClientContext* context, absl::Duration timeout) const;

 private:
  std::shared_ptr<grpc::ChannelCredentials> credentials_;
  std::string authorization_;
  std::string server_name_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_DIALER_H_
