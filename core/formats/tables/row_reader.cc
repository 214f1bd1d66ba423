#include "core/formats/tables/row_reader.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/formats/limits.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/tables/reading.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// A table of one row, whose header has the keys. It borrows `attributes`.
Reading ReadingOf(const Attributes& attributes, bool names) {
  TableRows table{.rows = {SampleRow()}, .names = names};
  TableHead head{.header = SampleRow()};
  for (const auto& [key, value] : attributes) {
    head.header->fields.push_back({.text = key});
    table.rows[0].fields.push_back({.text = value});
  }
  Reading reading(std::move(table), std::move(head));
  reading.keyed = true;
  reading.columns.width = attributes.size();
  return reading;
}

}  // namespace

std::optional<absl::string_view> RowReader::Text(
    const std::vector<size_t>& columns, const Fields& row) {
  if (columns.empty()) return std::nullopt;
  joined_.clear();
  for (const size_t column : columns) {
    if (column >= row.size()) return "";
    if (row[column].absent && column == columns[0]) return std::nullopt;
    if (columns.size() == 1 || row[column].text.empty())
      return row[column].text;
    absl::StrAppend(&joined_, joined_.empty() ? "" : " ", row[column].text);
  }
  return joined_;
}

void RowReader::Preview(const Columns& columns, const Fields& row) {
  if (const auto time = Text(columns.time, row)) sink_.times().Preview(*time);
  if (const auto weight = Text(columns.weight, row))
    sink_.weights().Preview(*weight);
}

absl::Status RowReader::Read(const Columns& columns, const Fields& row,
                             Details* details) {
  if (const auto word = Text(columns.action, row))
    details->removal = actions_.Deletes(*word);
  if (const auto word = Text(columns.direction, row); word && !word->empty()) {
    const std::optional<bool> undirected =
        ParseUndirected(*word, /*truths=*/true);
    if (!undirected) {
      return Invalid(Quote(*word),
                     " is neither directed nor undirected; correct it, or pass "
                     "--direction-column=none");
    }
    details->symmetric = *undirected;
  }
  if (details->removal && !sink_.context().timed_deletes())
    return absl::OkStatus();
  if (const auto time = Text(columns.time, row))
    VANE_RETURN_IF_ERROR(sink_.times().Read(*time, details));
  const auto weight = Text(columns.weight, row);
  return weight && !details->removal ? sink_.weights().Read(*weight, details)
                                     : absl::OkStatus();
}

// The first two columns stand for the ends.
RecordReader::RecordReader(Sink* sink)
    : sink_(*sink), rows_(sink), firsts_(2) {}

std::optional<size_t> RecordReader::ColumnOf(const std::string& key) {
  if (const auto found = positions_.find(key); found != positions_.end())
    return found->second;
  if (positions_.size() >= kMaxHeaderColumns || key.size() > kMaxKeyBytes)
    return std::nullopt;
  // As many again are kept for keys that a flag or their own name singles out.
  const ReadOptions& options = sink_.context().options();
  const bool wanted =
      absl::StrContains(absl::AsciiStrToLower(absl::StrCat(
                            options.time_column, options.weight_column,
                            options.action_column, options.direction_column)),
                        absl::AsciiStrToLower(key)) ||
      std::max(NamingOf(Role::kTime, key), NamingOf(Role::kWeight, key)) >=
          Naming::kLikely;
  if (firsts_.size() >= (wanted ? 2 : 1) * kMaxComparedColumns)
    return positions_[key];
  firsts_.emplace_back(key, "");
  row_.resize(firsts_.size(), {.absent = true});
  stale_ = true;
  return positions_[key] = firsts_.size() - 1;
}

void RecordReader::Declare(const std::string& key,
                           const std::optional<std::string>& fallback) {
  declared_ = true;
  const std::optional<size_t> column = ColumnOf(key);
  if (column && fallback) fallbacks_[*column] = *fallback;
}

void RecordReader::Set(size_t column, absl::string_view value) {
  row_[column] = {.text = value};
  std::string& first = firsts_[column].second;
  if (!first.empty() || value.empty()) return;
  first = std::string(value.substr(0, kMaxKeyBytes));
  stale_ = true;
}

absl::Status RecordReader::Add(const Field& u, const Field& v,
                               const Attributes& attributes, Details details) {
  for (Field& field : row_) field = {.absent = true};
  for (const auto& [column, value] : fallbacks_) Set(column, value);
  for (const auto& [key, value] : attributes) {
    if (const std::optional<size_t> column = ColumnOf(key)) Set(*column, value);
  }
  if (stale_) VANE_RETURN_IF_ERROR(Choose(u, v));
  VANE_RETURN_IF_ERROR(rows_.Read(columns_, row_, &details));
  return sink_.Add(u, v, details);
}

absl::Status RecordReader::Choose(const Field& u, const Field& v) {
  Context& context = sink_.context();
  Reading reading = ReadingOf(firsts_, context.names());
  reading.open_ended = !declared_;
  if (const absl::Status status = ChooseRoles(&sink_, &reading); !status.ok())
    return absl::FailedPreconditionError(status.message());
  const std::string description = reading.DescribeRoles();
  if (!description.empty()) context.Note("edges have" + description.substr(1));
  for (const Doubt& doubt : reading.doubts) {
    if (told_.size() < kMaxWarnings && told_.insert(doubt.cause).second)
      context.Warn(
          context.AtLine(doubt.Text(sink_.count() == 0, u.text, v.text)));
  }
  columns_ = std::move(reading.columns);
  stale_ = false;
  return absl::OkStatus();
}

absl::StatusOr<std::pair<absl::string_view, absl::string_view>>
RecordReader::FindEnds(const Attributes& attributes) {
  const Context& context = sink_.context();
  if (!end_keys_) {
    std::optional<ColumnChoice> choice;
    if (!context.options().columns.empty()) {
      VANE_ASSIGN_OR_RETURN(choice,
                            ColumnChoice::Parse(context.options().columns));
    }
    Reading reading = ReadingOf(attributes, context.names());
    const bool found = ChooseEnds(choice, &reading);
    const auto [u, v] = reading.columns.ends;
    if (!found || std::max(u, v) >= attributes.size()) {
      return Invalid(
          "this JSON value has no two keys that are an edge's ends; "
          "call them source and target, or name them with --columns");
    }
    end_keys_.emplace(attributes[u].first, attributes[v].first);
    // The ends get no other role.
    for (const size_t end : {u, v}) positions_[attributes[end].first].reset();
    context.Note(
        absl::StrCat("edges from ", reading.Show(u), " to ", reading.Show(v)));
    for (const Doubt& doubt : reading.doubts)
      context.Warn(context.AtLine(
          doubt.Text(true, attributes[u].second, attributes[v].second)));
  }
  std::pair<absl::string_view, absl::string_view> ends;
  for (const auto& [key, value] : attributes) {
    if (key == end_keys_->first) ends.first = value;
    if (key == end_keys_->second) ends.second = value;
  }
  if (!ends.first.empty() && !ends.second.empty()) return ends;
  return Invalid(
      "there is no id under ",
      Quote(ends.first.empty() ? end_keys_->first : end_keys_->second),
      "; correct the line, or pass --columns or --skip-bad");
}

}  // namespace vane::formats
