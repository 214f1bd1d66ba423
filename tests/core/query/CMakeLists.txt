vane_test(query_test SOURCES query_test.cc)
vane_test(filter_test SOURCES filter_test.cc route_test.cc)
