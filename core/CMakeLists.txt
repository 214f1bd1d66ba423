# Each folder adds its sources to vane_core, except that formats/ is a library
# of its own.
add_library(vane_core STATIC base/filter.cc base/process.cc base/reason.cc base/text_file.cc
                             shard.cc)
target_sources(vane_core PRIVATE base/random_id.cc base/version.cc)
set_source_files_properties(base/random_id.cc PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(base/version.cc PROPERTIES
                            COMPILE_DEFINITIONS VANE_VERSION="${PROJECT_VERSION}")
add_library(vane::core ALIAS vane_core)
target_link_libraries(vane_core PUBLIC vane_formats)

# The lists of edges that the readers give and the engine takes. xxHash is used
# as a header only.
add_library(vane_lists STATIC edges/edges.cc graph/batch.cc)
target_compile_features(vane_lists PUBLIC cxx_std_20)
target_include_directories(vane_lists PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/vane>)
target_link_libraries(vane_lists PUBLIC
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

foreach(library core formats lists)
  set_target_properties(vane_${library} PROPERTIES EXPORT_NAME ${library}
                                                   POSITION_INDEPENDENT_CODE ON)
  target_compile_options(vane_${library} PRIVATE -fno-semantic-interposition)
endforeach()
