#ifndef VANE_CORE_FORMATS_VALUES_ACTIONS_H_
#define VANE_CORE_FORMATS_VALUES_ACTIONS_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "core/formats/context.h"

// The words by which a row says that it inserts or deletes, and whether its
// edge is directed. Letter case does not count.
namespace vane::formats {

enum class Action { kUnknown, kInsert, kDelete };

// With `signs`, also +, - and the letters of change logs, such as I and D.
Action ParseAction(absl::string_view word, bool signs);

// True for "undirected". With `truths`, also for "false" and 0.
std::optional<bool> ParseUndirected(absl::string_view word, bool truths);

// Reads one file's column of actions. A row inserts unless its word deletes.
class ActionReader {
 public:
  explicit ActionReader(Context* context);

  bool Deletes(absl::string_view word);
  // Whether Deletes would return false, and say nothing.
  bool IsPlainInsert(absl::string_view word) const {
    return !word.empty() && word == last_insert_;
  }

 private:
  Context& context_;
  std::string given_;  // The one word that deletes, if the flag names it.
  std::string last_insert_;
  std::string verb_;    // The first word such as follow, or unfollow's stem.
  bool mixed_ = false;  // There has been another such word.
  bool deleted_ = false;
  bool warned_ = false;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_ACTIONS_H_
