#ifndef VANE_CORE_QUERY_SELECT_PAGE_H_
#define VANE_CORE_QUERY_SELECT_PAGE_H_

#include <optional>

#include "absl/status/status.h"
#include "core/query/select/hop_reader.h"

namespace vane::selection {

// The first rows in a plan's order. It keeps one more than a page has, which
// shows that there is another page.
class Page {
 public:
  explicit Page(Context* context)
      : context_(*context), first_(context->plan.page_size + 1) {}

  bool full() const { return first_.full(); }
  // Takes the members that come after `after` and not after `last`.
  Steps Collect(MemberSet& set, const std::optional<Position>& after,
                const std::optional<Position>& last);
  // Sets the rows and the token.
  Steps Finish(SelectAnswer* answer);

 private:
  struct Row {
    bool operator<(const Row& other) const { return position < other.position; }

    Position position;
    Member member;
  };

  Context& context_;
  Least<Row> first_;
};

absl::Status SumNotFinite();

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_PAGE_H_
