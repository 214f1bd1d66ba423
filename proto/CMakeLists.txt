find_package(Protobuf REQUIRED GLOBAL)
find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)
pkg_check_modules(GRPC REQUIRED IMPORTED_TARGET GLOBAL grpc++)

set(VANE_GENERATED ${PROJECT_BINARY_DIR}/generated CACHE INTERNAL "")

add_custom_target(vane_generated)

# vane_protoc(TARGET ROOT FILE [STUBS]): compiles ROOT/FILE.proto into TARGET.
function(vane_protoc target root file)
  set(sources ${VANE_GENERATED}/${file}.pb.cc)
  set(flags --cpp_out=${VANE_GENERATED})
  if("STUBS" IN_LIST ARGN)
    list(APPEND sources ${VANE_GENERATED}/${file}.grpc.pb.cc)
    list(APPEND flags --grpc_out=${VANE_GENERATED}
                      --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN})
  endif()
  list(TRANSFORM sources REPLACE "\\.cc$" ".h" OUTPUT_VARIABLE headers)
  file(MAKE_DIRECTORY ${VANE_GENERATED})
  add_custom_command(
    OUTPUT ${sources} ${headers}
    COMMAND ${Protobuf_PROTOC_EXECUTABLE} -I${root} ${flags} ${root}/${file}.proto
    DEPENDS ${root}/${file}.proto)
  target_sources(${target} PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  # The linter needs the headers without the build.
  string(MAKE_C_IDENTIFIER "generate_${file}" step)
  add_custom_target(${step} DEPENDS ${headers})
  add_dependencies(vane_generated ${step})
  add_dependencies(${target} ${step})
endfunction()

set(VANE_API_FILES batch_reads change_feed graph_store graphs questions ranks
    select writes
    CACHE INTERNAL "")

add_library(vane_proto STATIC convert.cc errors.cc select.cc transactions.cc)
set_target_properties(vane_proto PROPERTIES EXPORT_NAME proto
                                            POSITION_INDEPENDENT_CODE ON)
foreach(file ${VANE_API_FILES})
  vane_protoc(vane_proto ${CMAKE_CURRENT_SOURCE_DIR} vane/v1/${file} STUBS)
endforeach()
vane_protoc(vane_proto ${CMAKE_CURRENT_SOURCE_DIR} vane/wire/v1/wire)
target_include_directories(vane_proto SYSTEM PUBLIC
  $<BUILD_INTERFACE:${VANE_GENERATED}>)
target_link_libraries(vane_proto PUBLIC
  vane_core protobuf::libprotobuf PkgConfig::GRPC absl::cord
  absl::synchronization)
