#ifndef VANE_CORE_FORMATS_VALUES_TIME_READER_H_
#define VANE_CORE_FORMATS_VALUES_TIME_READER_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "core/formats/context.h"
#include "core/formats/edge_queue.h"
#include "core/formats/values/numbers.h"
#include "core/formats/values/times.h"

namespace vane::formats {

// Whether `text` is a number that some unit makes a time from 1990 to 2040.
bool LooksLikeEpoch(absl::string_view text);

// Reads the times of one file, and says how it read them. Where a spelling has
// several readings, it takes the one that fits all the times that it has seen.
class TimeReader {
 public:
  struct Unit;

  // Fails on a bad --time-unit, --date-order, --time-format or --time-zone.
  static absl::Status CheckFlags(const ReadOptions& options);

  explicit TimeReader(Context* context);

  // Learns from a time that is yet to be read.
  void Preview(absl::string_view text);
  // Says that the column is named like a date or a year, and so hardly counts
  // seconds.
  void ExpectDates() { expects_dates_ = true; }
  // Whether there is a --time-format, and `text` has it.
  bool HasGivenFormat(absl::string_view text) const {
    return !format_.empty() && ReadFormatted(text).ok();
  }

  // Does nothing unless the graph keeps times.
  absl::Status Read(absl::string_view text, Details* details);
  // The same for the usual times, which teach nothing about the file and need
  // no note or warning. For any other text it returns false.
  bool ReadPlain(absl::string_view text, Details* details) const;

 private:
  absl::StatusOr<Micros> ReadFormatted(absl::string_view text) const;
  absl::StatusOr<Micros> ReadNumber(absl::string_view text,
                                    const Number& number);
  absl::StatusOr<Micros> ReadDate(absl::string_view text);
  Micros ToUtc(Micros local, absl::TimeZone zone, absl::string_view text);
  void Doubt(absl::string_view text, Micros time, absl::string_view advice);

  Context& context_;
  const std::string format_;  // For absl::ParseTime. Empty if none was given.
  const absl::TimeZone zone_;
  const Unit* unit_;  // Null until a flag or a long number shows it.
  DateOrder order_;
  // The first number seen, whether another differs, and what all could be.
  std::string first_number_;
  bool varied_ = false;
  bool all_calendar_ = true;
  bool all_serial_ = true;
  bool expects_dates_ = false;
  bool calendar_ = false;  // Numbers are read by ParseCalendarDigits.
  std::string how_;        // How the first time was read, for messages.
  bool described_ = false;
  bool plain_ = false;  // ReadPlain may be tried.
  bool doubted_ = false;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_TIME_READER_H_
