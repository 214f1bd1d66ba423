pkg_check_modules(HIREDIS REQUIRED IMPORTED_TARGET hiredis)

add_executable(vane-bench in_process.cc main.cc patterns.cc redis.cc remote.cc
                          unary.cc workload.cc)
target_sources(vane-bench PRIVATE directed.cc links.cc timed.cc)
target_link_libraries(vane-bench PRIVATE vane_client vane_workloads
                                         PkgConfig::HIREDIS)
