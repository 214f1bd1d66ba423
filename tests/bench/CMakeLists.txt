pkg_check_modules(HIREDIS REQUIRED IMPORTED_TARGET hiredis)
pkg_check_modules(IGRAPH REQUIRED IMPORTED_TARGET igraph)

add_executable(vane-bench in_process.cc main.cc patterns.cc redis.cc remote.cc
                          questions.cc suggestions.cc unary.cc workload.cc
                          directed.cc links.cc timed.cc)
target_link_libraries(vane-bench PRIVATE vane_client vane_workloads
                                         PkgConfig::HIREDIS PkgConfig::IGRAPH)
