vane_test(formats_test SOURCES
  graph_formats_test.cc ids_test.cc kinds_test.cc misreads_test.cc
  property_test.cc reader_fuzzer.cc reading.cc records_test.cc roles_test.cc
  spellings_test.cc stream_test.cc table_test.cc values_test.cc writer_test.cc)
