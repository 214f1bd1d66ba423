# Embeds the files of page/, and the library that lays pictures out, as files.h
# declares them. It happens at configuration, so that the linter finds the source.

# The scripts run in a browser, so a cross-build takes those of the build machine.
find_path(VANE_D3_DIR d3-force/dist/d3-force.js PATHS /usr/share/nodejs
          NO_CMAKE_FIND_ROOT_PATH DOC "The folder of d3-force and its dependencies")
if(NOT VANE_D3_DIR)
  message(FATAL_ERROR "The console needs Debian's node-d3-force. Elsewhere, run "
    "`npm install d3-force@1.2.1` and pass -DVANE_D3_DIR=$PWD/node_modules.")
endif()
file(READ ${VANE_D3_DIR}/d3-force/package.json manifest)
string(JSON version GET "${manifest}" version)
if(NOT version MATCHES "^(1\\.2\\.1|2\\.1\\.1)$")
  message(FATAL_ERROR "The console takes d3-force 1.2.1 or 2.1.1, as in Debian 12 "
    "and 13, but ${VANE_D3_DIR} has ${version}.")
endif()

# One script, in the order of dependency, after the licence that the parts share.
find_file(VANE_D3_LICENCE NAMES LICENSE copyright REQUIRED NO_DEFAULT_PATH
          PATHS ${VANE_D3_DIR}/d3-force ${VANE_D3_DIR}/../doc/node-d3-force
          NO_CMAKE_FIND_ROOT_PATH)
file(READ ${VANE_D3_LICENCE} script)
string(REPLACE "\n" "\n// " script "// ${script}")
foreach(part collection dispatch quadtree timer force)
  file(READ ${VANE_D3_DIR}/d3-${part}/dist/d3-${part}.js text)
  string(APPEND script "\n${text}")
endforeach()
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/d3.js "${script}")

set(type.css "text/css; charset=utf-8")
set(type.html "text/html; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.svg "image/svg+xml")
file(GLOB files CONFIGURE_DEPENDS page/*.css page/*.html page/*.js page/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
set(entries "")
foreach(file ${files} ${CMAKE_CURRENT_BINARY_DIR}/d3.js)
  cmake_path(GET file FILENAME name)
  cmake_path(GET file EXTENSION LAST_ONLY extension)
  string(REPLACE "/console/index.html" "/" path "/console/${name}")
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "    {\"${path}\", \"${type${extension}}\", \"${bytes}\"sv},\n")
endforeach()
configure_file(files.cc.in files.cc @ONLY)

add_library(vane_console STATIC ${CMAKE_CURRENT_BINARY_DIR}/files.cc)
target_include_directories(vane_console PUBLIC ${PROJECT_SOURCE_DIR})
