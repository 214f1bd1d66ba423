#ifndef VANE_CORE_FORMATS_SINK_H_
#define VANE_CORE_FORMATS_SINK_H_

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/formats/bytes/line_buffer.h"
#include "core/formats/context.h"
#include "core/formats/edge_queue.h"
#include "core/formats/mirrors.h"
#include "core/formats/tables/fields.h"
#include "core/formats/tables/plain_rows.h"
#include "core/formats/values/time_reader.h"
#include "core/formats/values/weight_reader.h"

namespace vane::formats {

// What the second side of a bipartite graph gets, added to a number or put
// before a name. Both leave the file's own id legible.
inline constexpr VertexId kSecondSide = 1'000'000'000'000;
inline constexpr absl::string_view kSecondSidePrefix = "right:";

// Takes edges as a parser finds them, and queues them in the form that the
// graph needs. So no parser depends on the kind of graph.
class Sink {
 public:
  // All three outlive this.
  Sink(Context* context, const LineBuffer* text, EdgeQueue* queue);

  Context& context() const { return context_; }
  TimeReader& times() { return times_; }
  WeightReader& weights() { return weights_; }

  absl::Status Add(const Field& u, const Field& v, const Details& details = {});
  absl::Status Add(VertexId u, VertexId v, const Details& details = {});
  // How many rows a fast path may add before the queue holds `limit`. It is 0
  // if edges need more than their fields as they are.
  size_t RoomForPlainRows(size_t limit) const;
  // Adds an insert from fields of SplitPlainRow. Returns false, and does
  // nothing, if Add might read them otherwise than as they stand, or say
  // something.
  bool AddPlain(absl::string_view u, absl::string_view v,
                const Details& details);
  // TakePlainRows, unless the graph needs more than the pairs as they are.
  void AddPlainRows(const PlainShape& shape, size_t limit,
                    absl::string_view* lines);
  // The edges added, each once even if it was queued in both directions.
  uint64_t count() const { return count_; }

  // Rollback takes back what was added since the last Commit.
  void Commit();
  void Rollback();

  // From now on, an edge's second end is on another side than its first. A
  // bipartite graph keeps them apart by itself, so its ids stay as they are.
  void SeparateSides();
  // Says that all ids are padded with zeros to `width`, so none can merge.
  void ExpectPadding(size_t width) { id_width_ = width; }

 private:
  absl::StatusOr<VertexId> ReadNumber(absl::string_view text);
  // The result may borrow `storage`.
  absl::StatusOr<absl::string_view> ReadName(const Field& field,
                                             std::string* storage);
  absl::StatusOr<absl::string_view> ToUtf8(absl::string_view name,
                                           std::string* storage);
  void CheckTwins(absl::string_view name);
  absl::Status AddNames(absl::string_view u, absl::string_view v,
                        const Details& details);
  void Push(Vertex u, Vertex v, const Details& details);

  Context& context_;
  const LineBuffer& text_;
  EdgeQueue& queue_;
  TimeReader times_;
  WeightReader weights_;
  Mirrors mirrors_;
  std::string u_name_;
  std::string v_name_;
  uint64_t count_ = 0;
  uint64_t committed_count_ = 0;
  size_t committed_size_ = 0;
  size_t id_width_ = 0;
  bool bipartite_ = false;
  bool saw_insert_ = false;
  bool saw_utf8_ = false;  // In a name that is not ASCII.
  bool saw_code_page_ = false;
  bool saw_padding_ = false;
  bool saw_missing_ = false;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_SINK_H_
