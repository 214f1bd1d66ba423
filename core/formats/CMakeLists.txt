pkg_check_modules(LIBARCHIVE REQUIRED IMPORTED_TARGET GLOBAL libarchive)
pkg_check_modules(FORMAT_LIBRARIES REQUIRED IMPORTED_TARGET GLOBAL expat
                  libutf8proc)
find_library(VANE_ZLIB z REQUIRED)

# xxHash is used as a header only.
target_link_libraries(vane_core PRIVATE PkgConfig::LIBARCHIVE
                      PkgConfig::FORMAT_LIBRARIES ${VANE_ZLIB})
target_sources(vane_core PRIVATE
  adjacency.cc column_names.cc columns.cc context.cc decode.cc decompress.cc
  detect.cc dimacs.cc edge_queue.cc edge_reader.cc edge_writer.cc fields.cc
  file_reader.cc foreign.cc format.cc graphml.cc ids.cc konect.cc layout.cc
  line_buffer.cc matrix_market.cc metis.cc names.cc normal_forms.cc output.cc
  parser.cc parts.cc plain_rows.cc printed.cc profile.cc seq.cc sink.cc
  source.cc table.cc table_doubts.cc table_head.cc table_reading.cc
  table_rows.cc
  table_shapes.cc table_values.cc text.cc times.cc value_reader.cc values.cc)
