find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(vane_client STATIC
  catalog_calls.cc client.cc edge_calls.cc graph_calls.cc pipeline.cc
  select.cc internal/shard_hop.cc
  vertex_calls.cc vertex_deletions.cc watch.cc
  path_calls.cc rank_calls.cc
  local_questions.cc whole_questions.cc internal/shard_neighborhoods.cc
  internal/batcher.cc internal/checks.cc internal/cluster.cc internal/dialer.cc
  internal/fan_out.cc internal/joiner.cc internal/lane.cc internal/merge_pages.cc
  internal/shared_stream.cc internal/split.cc
  internal/transaction_sender.cc internal/write_id.cc)
add_library(vane::client ALIAS vane_client)
set_target_properties(vane_client PROPERTIES EXPORT_NAME client
                                             POSITION_INDEPENDENT_CODE ON)
target_link_libraries(vane_client PUBLIC vane_proto Threads::Threads)

add_subdirectory(gateway/console)

add_executable(vane
  cli/commands.cc cli/json.cc cli/main.cc cli/output.cc cli/session.cc
  cli/answers.cc cli/dot.cc cli/id_lines.cc cli/picture.cc cli/repeat_warning.cc
  cli/filter_flags.cc cli/question_json.cc
  cli/select_json.cc cli/transaction_json.cc
  cli/copy/compare.cc cli/copy/follow.cc cli/copy/graph_copier.cc
  cli/copy/store.cc
  # The groups of commands, each of which registers itself.
  cli/copy_command.cc
  cli/delete_vertex_command.cc
  cli/densest_command.cc
  cli/draw_command.cc
  cli/edge_commands.cc
  cli/file_commands.cc
  cli/gateway_command.cc
  cli/graph_commands.cc
  cli/path_commands.cc
  cli/question_commands.cc
  cli/rank_commands.cc cli/rank_json.cc
  cli/select_command.cc
  cli/status_commands.cc
  cli/transact_command.cc
  cli/vertex_commands.cc
  cli/watch_command.cc
)
target_link_libraries(vane PRIVATE vane_client CLI11::CLI11
                                   nlohmann_json::nlohmann_json)
add_subdirectory(gateway)
install(TARGETS vane)
