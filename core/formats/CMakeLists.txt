pkg_check_modules(LIBARCHIVE REQUIRED IMPORTED_TARGET GLOBAL libarchive)
find_library(VANE_ZLIB z REQUIRED)

# xxHash is used as a header only.
target_link_libraries(vane_core PRIVATE PkgConfig::LIBARCHIVE ${VANE_ZLIB})
target_sources(vane_core PRIVATE
  columns.cc decode.cc decompress.cc detect.cc dimacs.cc fields.cc format.cc
  ids.cc konect.cc layout.cc line_buffer.cc matrix_market.cc metis.cc output.cc
  parser.cc plain_rows.cc reader.cc seq.cc source.cc table.cc table_head.cc
  table_rows.cc text.cc edge_writer.cc names.cc times.cc values.cc)
