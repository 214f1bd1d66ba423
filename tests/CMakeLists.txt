find_package(GTest REQUIRED)

# vane_test(NAME SOURCES ... [LIBRARIES ...]): one GoogleTest program.
function(vane_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  set_target_properties(${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  # Optimising test bodies costs more build time than it saves.
  target_compile_options(${name} PRIVATE -Og)
  target_link_libraries(${name} PRIVATE vane_core ${ARG_LIBRARIES}
                                        GTest::gmock GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
endfunction()

add_subdirectory(core/graph)
add_subdirectory(core/orient)
add_subdirectory(core/edges)
add_subdirectory(core/formats)
add_subdirectory(core/query)
add_subdirectory(server)
add_subdirectory(sim)
add_subdirectory(client)
if(VANE_LAB AND VANE_BENCH)
  add_subdirectory(bench)
endif()
if(VANE_LAB)
  add_subdirectory(core/solve)
  add_subdirectory(core/lab)
endif()
