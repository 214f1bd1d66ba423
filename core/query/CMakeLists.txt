target_sources(vane_core PRIVATE rank_groups.cc rank_listing.cc rise_finder.cc)
target_sources(vane_core PRIVATE
  picked_copy.cc route.cc top.cc
  analysis.cc common_neighbors.cc components.cc cores.cc dense_groups.cc
  densest.cc frozen_graph.cc lists.cc live_copy.cc live_neighborhoods.cc
  neighborhoods.cc path.cc suggest.cc triangles.cc vertex_triangles.cc)
add_subdirectory(select)
