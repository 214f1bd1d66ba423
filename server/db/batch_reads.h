#ifndef VANE_SERVER_DB_BATCH_READS_H_
#define VANE_SERVER_DB_BATCH_READS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/edges/picked_edges.h"
#include "core/edges/picked_page.h"
#include "server/db/long_read.h"

// The reads whose work grows with their request or their graph. One with a
// filter must name no subject.

namespace vane {

// Whether each pair is an edge, and if `with_values`, its time and weight.
class PairsRead final : public LongRead {
 public:
  PairsRead(Edges pairs, bool with_values, const EdgeFilter& filter = {})
      : pairs_(std::move(pairs)), with_values_(with_values), filter_(filter) {}

  absl::StatusOr<Plan> Check(const ReadView& view) const override;
  void Begin(const ReadView& view, query::VertexValues& values) override;
  absl::StatusOr<bool> Step(const ReadView& view) override;

  EdgeValues answer;

 private:
  size_t Slice(const ReadView& view) const;
  absl::StatusOr<EdgeValues> LookUp(const ReadView& view,
                                    const Edges& pairs) const;

  const Edges pairs_;
  const bool with_values_;
  const EdgeFilter filter_;
};

class DegreesRead final : public LongRead {
 public:
  DegreesRead(Vertices vertices, bool incoming, const EdgeFilter& filter = {})
      : vertices_(std::move(vertices)), incoming_(incoming), filter_(filter) {}

  absl::StatusOr<Plan> Check(const ReadView& view) const override;
  void Begin(const ReadView& view, query::VertexValues& values) override;
  absl::StatusOr<bool> Step(const ReadView& view) override;

  std::vector<uint64_t> answer;

 private:
  absl::StatusOr<bool> CountPicked(const ReadView& view);

  const Vertices vertices_;
  const bool incoming_;
  const EdgeFilter filter_;
  std::optional<PickedTally> tally_;
  bool tallying_ = false;  // Whether the next vertex's tally has begun.
};

// The first pages of as many of the vertices as fit in one answer.
class FirstPagesRead final : public LongRead {
 public:
  FirstPagesRead(Vertices vertices, const Listing& listing, size_t page_size,
                 const EdgeFilter& filter = {})
      : vertices_(std::move(vertices)),
        listing_(listing),
        page_size_(PageSize(page_size)),
        filter_(filter) {}

  absl::StatusOr<Plan> Check(const ReadView& view) const override;
  void Begin(const ReadView& view, query::VertexValues& values) override;
  absl::StatusOr<bool> Step(const ReadView& view) override;

  struct Answer {
    std::vector<uint32_t> counts;  // Of each page's neighbours.
    NameList next_tokens;          // One for each page.
    EdgePage pages;                // Laid end to end.
  } answer;

 private:
  // Nothing if it needs more steps.
  std::optional<EdgePage> TryPage(const LiveGraph& graph, Vertex v);

  const Vertices vertices_;
  const Listing listing_;
  const size_t page_size_;
  const EdgeFilter filter_;
  std::optional<PickedPage> picked_;
  uint64_t sifted_ = 0;  // The work of the filtered pages that are complete.
};

// A page of one vertex's neighbours, or of the common neighbours of two.
// Without a filter it is one slice, but a large one waits for its turn.
class PageRead final : public LongRead {
 public:
  PageRead(Vertices vertices, const Listing& listing, std::string token,
           size_t page_size, const EdgeFilter& filter = {})
      : vertices_(std::move(vertices)),
        listing_(listing),
        token_(std::move(token)),
        page_size_(PageSize(page_size)),
        filter_(filter) {}

  absl::StatusOr<Plan> Check(const ReadView& view) const override;
  void Begin(const ReadView& /*view*/,
             query::VertexValues& /*values*/) override {
    picked_.reset();
  }
  absl::StatusOr<bool> Step(const ReadView& view) override;

  TokenPage answer;

 private:
  absl::StatusOr<bool> SiftPage(const ReadView& view);

  const Vertices vertices_;
  const Listing listing_;
  const std::string token_;
  const size_t page_size_;
  const EdgeFilter filter_;
  std::optional<PickedPage> picked_;
};

// The dense subgraph that proves the orientation optimal.
class DenseRead final : public LongRead {
 public:
  absl::StatusOr<Plan> Check(const ReadView& /*view*/) const override {
    return Plan();
  }
  void Begin(const ReadView& view, query::VertexValues& values) override;
  absl::StatusOr<bool> Step(const ReadView& view) override;

  // In parts of about a message each, so that it is never copied to grow.
  struct Answer {
    std::vector<Vertices> parts;
    std::vector<uint8_t> targets;  // Of all parts, in a bipartite graph.
    // Of all parts, in any other directed graph.
    std::vector<uint8_t> in_sources;
    std::vector<uint8_t> in_targets;
    uint64_t edges = 0;
    Booking booking;
  } answer;

 private:
  size_t next_index_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_BATCH_READS_H_
