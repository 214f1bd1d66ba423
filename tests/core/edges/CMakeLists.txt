vane_test(edges_test SOURCES live_graph_test.cc)
