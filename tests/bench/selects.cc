#include "tests/bench/selects.h"

#include <vector>

#include "absl/strings/str_split.h"
#include "client/client.h"
#include "tests/bench/redis_pipe.h"

namespace vane {
namespace {

constexpr double kSecondsOfSelects = 0.5;

// An id is a number, perhaps after a word and a colon.
uint64_t NumberIn(const std::string& id) {
  return std::stoull(id.substr(id.find(':') + 1));
}

// `ask(subject)` makes a call and gives its share of the check. The first pass
// is not timed, and each later one must give the same answers.
template <typename Ask>
Figures TimeSelects(const std::vector<std::string>& subjects, Ask ask) {
  const auto pass = [&] {
    uint64_t check = 0;
    for (const std::string& subject : subjects) check += ask(subject);
    return check;
  };
  const uint64_t check = pass();
  std::vector<double> passes;
  for (const Stopwatch clock; clock.seconds() < kSecondsOfSelects;)
    passes.push_back(Time([&] { VANE_CHECK(pass() == check); }));
  return {
      {"seconds", Quantile(passes, 0.5) / static_cast<double>(subjects.size())},
      {"check", Fold(check)}};
}

}  // namespace

Figures MeasureSelect(const std::map<std::string, std::string>& given) {
  const std::vector<std::string> subjects =
      absl::StrSplit(given.at("subjects"), ',');
  if (given.contains("port")) {
    RedisPipe pipe(std::stoi(given.at("port")));
    pipe.Append({"SCRIPT", "LOAD", given.at("script")});
    const std::string script = pipe.Answer()->str;
    return TimeSelects(subjects, [&](const std::string& subject) {
      pipe.Append({"EVALSHA", script, "0", subject});
      const RedisPipe::Reply reply = pipe.Answer();
      uint64_t check = 0;
      for (size_t i = 0; i < reply->elements; ++i)
        check += (i + 1) * NumberIn(reply->element[i]->str);
      return check;
    });
  }
  const Client client =
      Client::Create({.servers = {given.at("server")}}).value();
  SelectQuery query = {
      .expression = given.at("expression"),
      .order = static_cast<SelectOrder>(std::stoi(given.at("order"))),
      .limit = static_cast<uint32_t>(std::stoul(given.at("limit"))),
      .totals = given.contains("totals")};
  return TimeSelects(subjects, [&](const std::string& subject) {
    query.params["me"] = {subject};
    const SelectAnswer answer = client.Select(query).value();
    uint64_t check = answer.totals ? answer.totals->edges : 0;
    for (size_t i = 0; i < answer.rows.size(); ++i)
      check += (i + 1) * NumberIn(answer.rows[i].id);
    return check;
  });
}

}  // namespace vane
