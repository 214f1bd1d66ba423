# No gRPC and no protobuf.
add_library(vane_db STATIC
  admission.cc analyst.cc applier.cc backlog.cc batch_reads.cc catalog.cc
  compactor.cc database.cc expirer.cc export.cc feed.cc feed_messages.cc
  graph_hold.cc graph_lock.cc history.cc long_reader.cc memory_ledger.cc
  read_view.cc routes_read.cc select_read.cc stored_answer.cc transactor.cc
  rise_feed.cc rise_log.cc rise_replay.cc
  scheduler.cc settler.cc snapshotter.cc state.cc sweeper.cc
  waiters.cc write_in_progress.cc write_lanes.cc write_queue.cc
  write_queue_admission.cc)
target_link_libraries(vane_db PUBLIC vane_journal)
