target_sources(vane_core PRIVATE
  evaluation.cc live_hop.cc live_merge.cc member_set.cc page.cc parser.cc
  plan.cc set_operations.cc)
