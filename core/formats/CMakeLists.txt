pkg_check_modules(LIBARCHIVE REQUIRED IMPORTED_TARGET GLOBAL libarchive)
pkg_check_modules(FORMAT_LIBRARIES REQUIRED IMPORTED_TARGET GLOBAL expat
                  libutf8proc)
find_library(VANE_ZLIB z REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(vane_formats STATIC
  context.cc edge_queue.cc edge_reader.cc edge_writer.cc file_reader.cc sink.cc
  text.cc
  bytes/decode.cc bytes/decompress.cc bytes/line_buffer.cc bytes/output.cc
  bytes/parts.cc bytes/source.cc
  formats/adjacency.cc formats/detect.cc formats/dimacs.cc formats/foreign.cc
  formats/format.cc formats/graphml.cc formats/json.cc formats/konect.cc
  formats/matrix_market.cc formats/metis.cc formats/nodes.cc formats/parser.cc
  formats/seq.cc
  tables/column_names.cc tables/columns.cc tables/doubts.cc tables/ends.cc
  tables/fields.cc tables/head.cc tables/layout.cc tables/plain_rows.cc
  tables/printed.cc tables/reading.cc tables/roles.cc tables/row_reader.cc
  tables/rows.cc tables/shapes.cc tables/table.cc
  values/actions.cc values/ids.cc values/names.cc values/numbers.cc
  values/time_reader.cc values/times.cc values/twins.cc values/values.cc
  values/weight_reader.cc)
add_library(vane::formats ALIAS vane_formats)
target_link_libraries(vane_formats PUBLIC vane_lists
  PRIVATE PkgConfig::LIBARCHIVE PkgConfig::FORMAT_LIBRARIES ${VANE_ZLIB}
          $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
