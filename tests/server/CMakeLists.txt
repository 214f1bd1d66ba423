vane_test(server_test LIBRARIES vane_server SOURCES
  settings_test.cc store_test.cc journal/codec_test.cc journal/disk_test.cc
  journal/faulty_disk.cc
  journal/nats_test.cc journal/sequencer_test.cc journal/sqlite_test.cc)
