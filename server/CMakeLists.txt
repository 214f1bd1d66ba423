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
add_subdirectory(db)

add_library(vane_server STATIC server.cc
  grpc/anonymous_calls.cc grpc/call.cc grpc/connection_table.cc
  grpc/dispatcher.cc grpc/listener.cc grpc/loop.cc grpc/tls.cc grpc/tokens.cc
  grpc/handlers/health.cc grpc/handlers/reads.cc grpc/handlers/reflection.cc
  grpc/handlers/routes.cc grpc/handlers/stats.cc grpc/handlers/streams.cc
  grpc/handlers/local_questions.cc grpc/handlers/whole_questions.cc
  grpc/handlers/writes.cc
  ops/config.cc ops/memory_limit.cc ops/metrics.cc ops/metrics_endpoint.cc
  ops/sockets.cc)
foreach(file health/v1/health reflection/v1/reflection
             reflection/v1alpha/reflection)
  vane_protoc(vane_server ${GRPC_PROTO_DIR} grpc/${file})
endforeach()
target_link_libraries(vane_server
  PUBLIC vane_db vane_proto
  PRIVATE CLI11::CLI11 OpenSSL::SSL PkgConfig::PROMETHEUS)

add_executable(vane-server main.cc)
target_link_libraries(vane-server PRIVATE vane_server)
install(TARGETS vane-server)
