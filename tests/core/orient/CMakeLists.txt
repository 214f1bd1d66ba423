vane_test(orient_test SOURCES algorithms_test.cc ranks_test.cc rules_test.cc
                              shortcuts_test.cc)
set(vectors portable)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  list(APPEND vectors sse2)
endif()
foreach(vector ${vectors})
  add_test(NAME orient_test_${vector}
           COMMAND orient_test --gtest_brief=1 --gtest_filter=*Batches*)
  set_tests_properties(orient_test_${vector} PROPERTIES
                       ENVIRONMENT VANE_VECTOR=${vector})
endforeach()
