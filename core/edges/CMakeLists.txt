target_sources(vane_core PRIVATE edges.cc page.cc validate.cc)
