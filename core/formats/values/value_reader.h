#ifndef VANE_CORE_FORMATS_VALUES_VALUE_READER_H_
#define VANE_CORE_FORMATS_VALUES_VALUE_READER_H_

#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/formats/context.h"
#include "core/formats/edge_queue.h"
#include "core/formats/values/times.h"

namespace vane::formats {

// Reads the times and weights of one file, and says how it read them.
class ValueReader {
 public:
  // Fails on a bad --time-unit or --date-order.
  static absl::Status CheckFlags(const ReadOptions& options);

  explicit ValueReader(Context* context);

  // Learns the unit or the order of a date from a time that is yet to be read.
  void Preview(absl::string_view time);

  // Each does nothing unless the graph keeps such values. An empty or missing
  // weight is 1.
  absl::Status ReadTime(absl::string_view text, Details* details);
  absl::Status ReadWeight(absl::string_view text, Details* details);

  // The same for the usual values, which teach nothing about the file and need
  // no note or warning. For any other text they return false.
  bool ReadPlainTime(absl::string_view text, Details* details) const;
  bool ReadPlainWeight(absl::string_view text, Details* details) const;

  // In a file that is separated by semicolons, 1,250 is surely 1.25.
  void ExpectDecimalComma() { decimal_comma_ = true; }

 private:
  absl::StatusOr<Micros> ReadNumber(absl::string_view text);
  absl::StatusOr<Micros> ReadDate(absl::string_view text);
  void Describe(absl::string_view how, absl::string_view text, Micros time);

  Context& context_;
  const TimeUnit* unit_;  // Null until a flag or a long number shows it.
  bool day_first_fits_;
  bool month_first_fits_;
  bool described_ = false;
  bool doubted_time_ = false;
  // Whether that mark before three digits is known to be a decimal mark.
  bool decimal_comma_ = false;
  bool decimal_point_ = true;
  bool doubted_weight_ = false;
  bool missed_weight_ = false;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_VALUE_READER_H_
