find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(PROMETHEUS REQUIRED IMPORTED_TARGET prometheus-cpp-core)
find_path(GRPC_PROTO_DIR grpc/health/v1/health.proto
          PATHS /usr/share/grpc-proto REQUIRED)

add_library(vane_log STATIC ops/log.cc)
target_link_libraries(vane_log PUBLIC vane_core
                               PRIVATE spdlog::spdlog PkgConfig::GRPC)

add_subdirectory(journal)

add_library(vane_server STATIC server.cc)
target_sources(vane_server PRIVATE
  db/admission.cc db/snapshotter.cc db/store.cc db/waiters.cc)

target_sources(vane_server PRIVATE
  grpc/anonymous_calls.cc grpc/call.cc grpc/connection_table.cc
  grpc/dispatcher.cc grpc/listener.cc grpc/loop.cc grpc/tls.cc grpc/tokens.cc
  ops/config.cc ops/memory_limit.cc ops/metrics.cc ops/metrics_endpoint.cc
  ops/sockets.cc)

target_sources(vane_server PRIVATE
  grpc/handlers/checks.cc grpc/handlers/exports.cc grpc/handlers/health.cc
  grpc/handlers/reads.cc grpc/handlers/reflection.cc grpc/handlers/routes.cc
  grpc/handlers/writes.cc)

foreach(file health/v1/health reflection/v1/reflection
             reflection/v1alpha/reflection)
  vane_protoc(vane_server ${GRPC_PROTO_DIR} grpc/${file})
endforeach()
target_link_libraries(vane_server
  PUBLIC vane_journal vane_proto
  PRIVATE CLI11::CLI11 OpenSSL::SSL PkgConfig::PROMETHEUS)

add_executable(vane-server main.cc)
target_link_libraries(vane-server PRIVATE vane_server)
install(TARGETS vane-server)
