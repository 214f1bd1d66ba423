#ifndef VANE_CORE_BASE_STATUS_MACROS_H_
#define VANE_CORE_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define VANE_RETURN_IF_ERROR(expression)                            \
  do {                                                              \
    if (absl::Status vane_status = (expression); !vane_status.ok()) \
      return vane_status;                                           \
  } while (false)

#define VANE_JOIN_INNER(a, b) a##b
#define VANE_JOIN(a, b) VANE_JOIN_INNER(a, b)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define VANE_ASSIGN_OR_RETURN(target, expression)    \
  auto VANE_JOIN(vane_or_, __LINE__) = (expression); \
  if (!VANE_JOIN(vane_or_, __LINE__).ok())           \
    return VANE_JOIN(vane_or_, __LINE__).status();   \
  target = *std::move(VANE_JOIN(vane_or_, __LINE__))
// NOLINTEND(bugprone-macro-parentheses)

#endif  // VANE_CORE_BASE_STATUS_MACROS_H_
