#ifndef VANE_CLIENT_GATEWAY_ROUTER_H_
#define VANE_CLIENT_GATEWAY_ROUTER_H_

#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "client/gateway/route.h"

namespace vane::gateway {

inline constexpr char kHealthPath[] = "/health";

// All the routes, by path and method.
class Router {
 public:
  struct Match {
    const Route* route = nullptr;  // Null if the path lacks that method.
    std::string graph_name;
    std::string methods;  // Those that the path has, if `route` is null.
  };

  Router();

  const Routes& routes() const { return routes_; }
  // Fails if there is no such path, or if no graph can have the name in it.
  absl::StatusOr<Match> Find(absl::string_view method,
                             absl::string_view path) const;

 private:
  Routes routes_;
  absl::flat_hash_map<std::string, std::vector<const Route*>> by_path_;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_ROUTER_H_
