#ifndef VANE_CORE_QUERY_SELECT_HOP_READER_H_
#define VANE_CORE_QUERY_SELECT_HOP_READER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "core/query/select/member_set.h"
#include "core/query/select/plan.h"

namespace vane::selection {

// What the parts of one evaluation share.
struct Context {
  const Plan& plan;
  Meter meter;
  Vias vias = {Vertex()};
};

// Which part of a set its caller needs to be right.
struct Wanted {
  // If not null, only whether these vertices are members, and their figures.
  MemberSet* among = nullptr;
  bool figures = true;
};

// The edges of one hop, from a server's graph or from a cluster's shards. What
// a call is given must stay until its steps have ended.
class HopReader {
 public:
  virtual ~HopReader() = default;

  // Takes the vertices that the hop starts from. It is the first call.
  virtual Steps Start(MemberSet& sources) = 0;
  // At least the number of vertices that it reaches, without listing them.
  virtual Steps Measure(uint64_t* size) = 0;
  // The vertices that it reaches. Sets `probed` if it did not list them all.
  virtual Steps Read(Wanted wanted, Set* reached, bool* probed) = 0;
  // Leaves `totals` empty unless it can give them without making a set.
  virtual Steps Total(std::optional<SelectTotals>* totals) = 0;

  // Whether First() for this many is cheaper than reading the whole hop.
  virtual bool Merges(size_t count) const = 0;
  // In the plan's order, by id or by newest: offers `first` at least the first
  // positions after `after` at which the hop has a row, until it is full. It
  // may offer other positions too.
  virtual Steps First(const std::optional<Position>& after,
                      Least<Position>& first) = 0;
};

// Both arguments outlive the reader.
using MakeReader =
    std::function<std::unique_ptr<HopReader>(const Hop&, Context&)>;

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_HOP_READER_H_
