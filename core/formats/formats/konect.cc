// KONECT's out.* files: "% structure weights", perhaps "% edges left right",
// then "u v [weight [time]]". A weight of -1 is a delete only where the weights
// are "dynamic"; elsewhere it is a sign or a rating.

#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/parser.h"
#include "core/formats/tables/fields.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

struct Banner {
  bool bipartite = false;
  bool symmetric = false;
  bool dynamic = false;
};

std::optional<Banner> ParseBanner(absl::string_view line) {
  if (!absl::ConsumePrefix(&line, "%")) return std::nullopt;
  const absl::string_view structure = TakeWord(&line);
  const bool bipartite = absl::EqualsIgnoreCase(structure, "bip");
  if (!bipartite && !absl::EqualsIgnoreCase(structure, "sym") &&
      !absl::EqualsIgnoreCase(structure, "asym")) {
    return std::nullopt;
  }
  return Banner{bipartite, absl::EqualsIgnoreCase(structure, "sym"),
                absl::EqualsIgnoreCase(TakeWord(&line), "dynamic")};
}

class KonectParser : public Parser {
 public:
  using Parser::Parser;

  absl::Status Parse(absl::string_view row) override {
    row = Trim(row);
    if (!banner_) return Start(row);
    if (context_.SkipsLine(row)) return absl::OkStatus();
    SplitLoosely(row, &fields_);
    if (fields_.size() < 2) {
      return Invalid("expected two ids separated by blanks, but found ",
                     Quote(row), "; correct the line, or pass --skip-bad");
    }
    double change = 1;
    if (banner_->dynamic && fields_.size() > 2 &&
        (!absl::SimpleAtod(fields_[2].text, &change) ||
         (change != 1 && change != -1))) {
      return Invalid(
          "in a dynamic file the third column is +1 to insert or "
          "-1 to delete, not ",
          Quote(fields_[2].text));
    }
    if (banner_->dynamic && fields_.size() > 3) CheckOrder(fields_[3].text);
    Details details{.removal = change < 0, .symmetric = banner_->symmetric};
    if (!banner_->dynamic && fields_.size() > 2) {
      VANE_RETURN_IF_ERROR(sink_.weights().Read(fields_[2].text, &details));
    }
    if ((!details.removal || context_.timed_deletes()) && fields_.size() > 3) {
      VANE_RETURN_IF_ERROR(sink_.times().Read(fields_[3].text, &details));
    }
    return sink_.Add(fields_[0], fields_[1], details);
  }

 private:
  absl::Status Start(absl::string_view row) {
    banner_ = ParseBanner(row);
    if (!banner_) {
      if (context_.SkipsLine(row)) return absl::OkStatus();
      return absl::FailedPreconditionError(
          "a KONECT file starts with a line such as \"% sym unweighted\", "
          "which says what its rows mean; restore it, or pass "
          "--format=edgelist");
    }
    context_.Note(banner_->dynamic ? "dynamic: a weight of -1 deletes"
                                   : "not dynamic: every row inserts");
    if (banner_->bipartite) sink_.SeparateSides();
    return absl::OkStatus();
  }

  void CheckOrder(absl::string_view text) {
    double time = 0;
    if (noted_order_ || !absl::SimpleAtod(text, &time)) return;
    noted_order_ = time < std::exchange(last_time_, time);
    if (noted_order_) {
      context_.Note(
          absl::StrCat("line ", context_.line(),
                       ": the times go back; rows apply in the file's order"));
    }
  }

  std::optional<Banner> banner_;
  Fields fields_;
  double last_time_ = std::numeric_limits<double>::lowest();
  bool noted_order_ = false;
};

}  // namespace

bool IsKonectBanner(absl::string_view line) {
  return ParseBanner(line).has_value();
}

std::unique_ptr<Parser> NewKonectParser(Sink* sink) {
  return std::make_unique<KonectParser>(sink);
}

}  // namespace vane::formats
