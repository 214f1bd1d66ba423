cmake_minimum_required(VERSION 3.25)
project(vane VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "A graph store that answers adjacency queries over gRPC")

option(VANE_TESTS "Build the tests" ON)
option(VANE_LAB "Build vane-lab" ON)
option(VANE_BENCH "Build the benchmark programs" OFF)
option(VANE_SANITIZE "Build with ASan and UBSan" OFF)
option(VANE_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Parsing library headers is most of the build, so files share the cost.
option(CMAKE_UNITY_BUILD "Compile several files at a time" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# GCC 12 reports false -Wrestrict overlaps inside std::string, and warns of
# the linkage of a coroutine's own lambdas when files are compiled as one unit.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers
                    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
                    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
                    $<$<BOOL:${VANE_WERROR}>:-Werror>)
if(VANE_SANITIZE)
  add_compile_options(-Og -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

include(GNUInstallDirs)
find_package(absl REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(core)
add_subdirectory(proto)
add_subdirectory(server)
add_subdirectory(client)
if(PROJECT_IS_TOP_LEVEL)
  include(scripts/package/install.cmake)
endif()
if(VANE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
