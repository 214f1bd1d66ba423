vane_test(graph_test SOURCES graph_test.cc)

vane_test(large_pages_test SOURCES large_pages_test.cc)
target_link_options(large_pages_test PRIVATE
  LINKER:--wrap=sysconf,--wrap=mmap,--wrap=munmap,--wrap=madvise)
