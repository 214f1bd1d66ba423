target_sources(vane_core PRIVATE
  attributes.cc dictionary.cc edge_scan.cc edges.cc graph_copy.cc live_graph.cc
  live_graph_reads.cc page.cc timelines.cc validate.cc)
