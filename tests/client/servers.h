#ifndef VANE_TESTS_CLIENT_SERVERS_H_
#define VANE_TESTS_CLIENT_SERVERS_H_

#include <deque>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/options.h"
#include "tests/client/child.h"

namespace vane {

// Starts a memory-only server for each shard, and returns how to reach them.
inline ClientOptions StartShards(int count, std::deque<Child>* servers) {
  ClientOptions options;
  options.servers.clear();
  for (int i = 0; i < count; ++i) {
    servers->emplace_back(std::vector<std::string>{
        VANE_SERVER_PATH, "--listen=127.0.0.1:0", "--neighbor-index",
        "--log-level=error", absl::StrCat("--shard=", i, "/", count)});
    options.servers.push_back(servers->back().Address());
  }
  return options;
}

}  // namespace vane

#endif  // VANE_TESTS_CLIENT_SERVERS_H_
