#ifndef VANE_CORE_FORMATS_VALUES_WEIGHT_READER_H_
#define VANE_CORE_FORMATS_VALUES_WEIGHT_READER_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/formats/context.h"
#include "core/formats/edge_queue.h"
#include "core/formats/values/numbers.h"

namespace vane::formats {

// Reads the weights of one file. Whether 1,250 is over a thousand follows from
// --decimal, or else from the weights that can have only one meaning.
class WeightReader {
 public:
  // Fails on a bad --decimal.
  static absl::Status CheckFlags(const ReadOptions& options);

  explicit WeightReader(Context* context);

  // Learns from a weight that is yet to be read.
  void Preview(absl::string_view text);
  // Says that semicolons separate the file, as they do where commas are
  // decimal.
  void ExpectDecimalComma() { usual_ = ','; }

  // Does nothing unless the graph keeps weights. An empty or missing one is 1.
  absl::Status Read(absl::string_view text, Details* details);
  // The same for the usual weights, which need no warning. For any other text
  // it returns false.
  bool ReadPlain(absl::string_view text, Details* details) const;

 private:
  void Learn(const Number& number);
  // The decimal mark, or '\0' if the file has shown neither or both.
  char Decimal() const;
  void Warn(bool* warned, absl::string_view text);

  Context& context_;
  const char given_;  // By --decimal, or else '\0'.
  char usual_ = '.';
  // What the weights so far have shown.
  bool decimal_point_ = false;
  bool decimal_comma_ = false;
  bool whole_ = false;   // One has no mark.
  bool padded_ = false;  // One such as 1.250 ends in a zero.
  absl::string_view currency_;
  char guessed_ = '\0';  // The mark that was taken for decimal without proof.
  bool plain_ = false;   // ReadPlain may be tried.
  bool warned_of_mark_ = false;
  bool warned_of_gap_ = false;
  bool warned_of_currency_ = false;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_WEIGHT_READER_H_
