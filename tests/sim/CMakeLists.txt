add_library(vane_sim STATIC
  contention/bullies.cc contention/contention.cc contention/stage.cc
  disk.cc disk_store.cc faults.cc follower.cc model.cc model_transactions.cc
  old_store.cc progress.cc rank_watcher.cc
  reader.cc server.cc server_reads.cc server_writes.cc shared_store.cc
  simulation.cc support.cc vfs.cc workload.cc writer.cc)
target_link_libraries(vane_sim PUBLIC vane_db)

add_executable(simulate main.cc)
target_link_libraries(simulate PRIVATE vane_sim)
set_target_properties(simulate PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
add_test(NAME simulation
         COMMAND simulate --seconds=$<IF:$<BOOL:${VANE_SANITIZE}>,15,60>)

vane_test(durability_test SOURCES durability_test.cc LIBRARIES vane_sim)
