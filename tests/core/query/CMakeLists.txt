vane_test(query_test SOURCES query_test.cc)
