target_sources(vane_core PRIVATE
  edge_filter.cc picked_edges.cc picked_page.cc
  dictionary.cc edge_logs.cc edge_scan.cc graph_copy.cc id_order.cc
  listing.cc live_graph.cc live_graph_reads.cc live_graph_restore.cc
  live_graph_writes.cc log_writer.cc logs.cc page.cc sweep.cc validate.cc)
