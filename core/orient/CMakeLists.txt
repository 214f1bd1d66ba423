target_sources(vane_core PRIVATE
  bfs.cc brodal_fagerberg.cc descending.cc endless_cascade.cc engine.cc
  k_flips.cc naive.cc optimal.cc path_search.cc placer.cc random_path.cc
  egalitarian.cc rank_search.cc registry.cc spec.cc)
