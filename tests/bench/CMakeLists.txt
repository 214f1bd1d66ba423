find_package(nlohmann_json REQUIRED)
pkg_check_modules(HIREDIS REQUIRED IMPORTED_TARGET hiredis)
pkg_check_modules(IGRAPH REQUIRED IMPORTED_TARGET igraph)

add_executable(vane-bench directed.cc expiry.cc fairness.cc gateway.cc in_process.cc
                          cycles.cc
                          links.cc main.cc patterns.cc questions.cc redis.cc
                          relay.cc remote.cc repeats.cc shapes.cc suggestions.cc
                          timed.cc timed_edges.cc transactions.cc unary.cc
                          ranks.cc selects.cc workload.cc)
target_link_libraries(vane-bench PRIVATE vane_client vane_workloads
                                         PkgConfig::HIREDIS PkgConfig::IGRAPH
                                         nlohmann_json::nlohmann_json)
