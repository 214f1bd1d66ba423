#ifndef VANE_TESTS_CORE_QUERY_SELECT_GRAPHS_H_
#define VANE_TESTS_CORE_QUERY_SELECT_GRAPHS_H_

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/base/check.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "core/query/select/evaluation.h"
#include "core/query/select/live_hop.h"

namespace vane {

// Named graphs in this process, which answer a Select as a server's do.
class SelectGraphs {
 public:
  void Add(const std::string& name, GraphOptions options, const Edges& edges) {
    VANE_CHECK(Normalize(&options).ok());
    graphs_[name] = std::make_unique<LiveGraph>(options);
    Update(name, edges);
  }
  void Update(const std::string& name, const Edges& updates) {
    Effects effects;
    graphs_.at(name)->Update(updates, {}, SIZE_MAX, &effects);
    graphs_.at(name)->engine().Settle();
  }

  absl::StatusOr<SelectAnswer> Select(const SelectQuery& query,
                                      selection::Allowance allowance = {},
                                      int* steps = nullptr) const {
    VANE_ASSIGN_OR_RETURN(const selection::Expression expression,
                          selection::Parse(query));
    std::vector<const LiveGraph*> named;
    std::vector<GraphOptions> options;
    for (const std::string& name : expression.graphs) {
      if (!graphs_.contains(name)) return Error(Reason::kGraphNotFound, name);
      options.push_back(named.emplace_back(graphs_.at(name).get())->options());
    }
    VANE_ASSIGN_OR_RETURN(
        const selection::Plan plan,
        selection::Plan::Make(query, expression, options, {}));
    SelectAnswer answer;
    selection::Evaluation evaluation(plan, selection::ReadLive(named), &answer,
                                     allowance);
    for (bool done = false; !done;) {
      VANE_ASSIGN_OR_RETURN(done, evaluation.Step());
      if (steps != nullptr) ++*steps;
    }
    return answer;
  }

 private:
  std::map<std::string, std::unique_ptr<LiveGraph>> graphs_;
};

}  // namespace vane

#endif  // VANE_TESTS_CORE_QUERY_SELECT_GRAPHS_H_
