#ifndef VANE_CLIENT_CLI_QUESTION_JSON_H_
#define VANE_CLIENT_CLI_QUESTION_JSON_H_

#include "client/cli/json.h"
#include "core/query/answers.h"

// Answers as JSON. Ids are strings, and times are RFC 3339.

namespace vane {

// {"vertices", "hop_limit_reached"}, and "times" and "weights" if it has them.
Json PathJson(const Path& path);
// {"rows": [{"id", "degree", "weight"}]}. A graph without weights gives null.
Json TopJson(const TopList& top);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_QUESTION_JSON_H_
