# The questions of core/query use these too.
target_sources(vane_core PRIVATE push_relabel.cc static_graph.cc)

# Kept out of vane_core, so that only vane-lab depends on COIN-OR.
if(VANE_LAB)
  pkg_check_modules(CBC REQUIRED IMPORTED_TARGET cbc)
  add_library(vane_solve STATIC child.cc flow.cc peel.cc program.cc verify.cc)
  target_link_libraries(vane_solve PUBLIC vane_core PRIVATE PkgConfig::CBC)
endif()
