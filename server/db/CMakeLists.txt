# No gRPC and no protobuf.
add_library(vane_db STATIC
  analyst.cc searcher.cc
  applier.cc catalog.cc compactor.cc database.cc expirer.cc export.cc feed.cc
  graph_lock.cc history.cc read_view.cc scheduler.cc settler.cc snapshotter.cc state.cc
  waiters.cc write_in_progress.cc write_queue.cc)
target_link_libraries(vane_db PUBLIC vane_journal)
