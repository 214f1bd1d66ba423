find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(PROMETHEUS REQUIRED IMPORTED_TARGET prometheus-cpp-core)

add_library(vane_log STATIC ops/log.cc)
target_link_libraries(vane_log PUBLIC vane_core PRIVATE spdlog::spdlog)

add_subdirectory(journal)
add_subdirectory(db)

add_library(vane_server STATIC server.cc
  grpc/anonymous_calls.cc grpc/call.cc grpc/connection_table.cc
  grpc/dispatcher.cc grpc/listener.cc grpc/loop.cc grpc/tls.cc grpc/tokens.cc
  grpc/wire_call.cc
  grpc/handlers/ranks.cc
  grpc/handlers/health.cc grpc/handlers/reads.cc grpc/handlers/reflection.cc
  grpc/handlers/routes.cc grpc/handlers/stats.cc grpc/handlers/streams.cc
  grpc/handlers/paths.cc
  grpc/handlers/local_questions.cc grpc/handlers/whole_questions.cc
  grpc/handlers/select.cc
  grpc/handlers/writes.cc
  ops/config.cc ops/memory_limit.cc ops/metrics.cc ops/metrics_endpoint.cc
  ops/slow_log.cc ops/sockets.cc)
set_source_files_properties(ops/metrics_endpoint.cc PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON)
# gRPC's standard services, under the file names that reflection must give them.
set(standard ${CMAKE_CURRENT_BINARY_DIR}/standard)
configure_file(grpc/standard/health.proto
               ${standard}/grpc/health/v1/health.proto COPYONLY)
vane_protoc(vane_server ${standard} grpc/health/v1/health)
foreach(version v1 v1alpha)
  configure_file(grpc/standard/reflection.proto.in
                 ${standard}/grpc/reflection/${version}/reflection.proto @ONLY)
  vane_protoc(vane_server ${standard} grpc/reflection/${version}/reflection)
endforeach()
target_link_libraries(vane_server
  PUBLIC vane_db vane_proto
  PRIVATE Boost::headers CLI11::CLI11 OpenSSL::SSL PkgConfig::PROMETHEUS)

add_executable(vane-server main.cc)
target_link_libraries(vane-server PRIVATE vane_server OpenSSL::Crypto)
install(TARGETS vane-server)
