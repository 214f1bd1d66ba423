vane_test(server_test LIBRARIES vane_server SOURCES
  settings_test.cc database_test.cc snapshotter_test.cc
  journal/codec_test.cc journal/decoder_fuzzer.cc journal/disk_test.cc
  journal/nats_test.cc journal/sequencer_test.cc journal/writers_test.cc)
