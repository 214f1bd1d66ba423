target_sources(vane_core PRIVATE
  big_array.cc block_pool.cc find.cc graph.cc graph_scan.cc
  grouped_lists.cc in_lists.cc
  neighbor_index.cc packed_runs.cc pages.cc prefault.cc)
