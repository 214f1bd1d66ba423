# vane_core is one library; each folder adds its own sources and dependencies.
add_library(vane_core STATIC base/filter.cc base/process.cc base/reason.cc base/text_file.cc
                             shard.cc)
target_sources(vane_core PRIVATE base/random_id.cc)
set_source_files_properties(base/random_id.cc PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON)
add_library(vane::core ALIAS vane_core)
set_target_properties(vane_core PROPERTIES EXPORT_NAME core
                                           POSITION_INDEPENDENT_CODE ON)
target_compile_features(vane_core PUBLIC cxx_std_20)
target_compile_options(vane_core PRIVATE -fno-semantic-interposition)
target_include_directories(vane_core PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/vane>)
target_link_libraries(vane_core PUBLIC
  absl::btree absl::cord absl::flat_hash_map absl::flat_hash_set absl::random_random
  absl::span absl::status absl::statusor absl::str_format absl::strings
  absl::synchronization absl::time)

add_subdirectory(graph)
add_subdirectory(orient)
add_subdirectory(edges)
add_subdirectory(formats)
add_subdirectory(solve)
add_subdirectory(query)
if(VANE_LAB)
  add_subdirectory(lab)
endif()
