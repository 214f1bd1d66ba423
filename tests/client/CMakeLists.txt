vane_test(client_test LIBRARIES vane_client select_model
          SOURCES client_test.cc fan_out_test.cc fork_test.cc
                  graph_client_test.cc joiner_test.cc
                  old_server_test.cc select_test.cc transact_test.cc)
target_compile_definitions(client_test PRIVATE
                           VANE_SERVER_PATH="$<TARGET_FILE:vane-server>")
add_dependencies(client_test vane-server)

# The examples are built against an installed package by scripts/check-package,
# and here so that they are compiled and linted with the rest.
foreach(example embedded remote)
  add_library(example_${example} OBJECT
              ${PROJECT_SOURCE_DIR}/client/examples/cpp/${example}.cc)
  target_link_libraries(example_${example} PRIVATE vane_client)
endforeach()
