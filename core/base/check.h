#ifndef VANE_CORE_BASE_CHECK_H_
#define VANE_CORE_BASE_CHECK_H_

#include <cstdio>
#include <cstdlib>

// Ends the process on a broken invariant. Never for bad input.
#define VANE_CHECK(condition)                                               \
  do {                                                                      \
    if (!(condition)) [[unlikely]] {                                        \
      std::fprintf(stderr, "%s:%d: check failed: %s\n", __FILE__, __LINE__, \
                   #condition);                                             \
      std::abort();                                                         \
    }                                                                       \
  } while (false)

#endif  // VANE_CORE_BASE_CHECK_H_
