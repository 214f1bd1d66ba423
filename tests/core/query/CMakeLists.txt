vane_test(query_test SOURCES query_test.cc)
vane_test(filter_test SOURCES filter_test.cc route_test.cc)

# The client's tests use the model too.
add_library(select_model STATIC select_model.cc)
target_compile_options(select_model PRIVATE -Og)
target_link_libraries(select_model PUBLIC vane_core GTest::gtest)
vane_test(select_test SOURCES select_test.cc select_fuzzer.cc
          LIBRARIES select_model)
