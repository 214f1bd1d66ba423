#include "server/ops/log.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"

namespace vane {
namespace {

class Formatter final : public spdlog::formatter {
 public:
  explicit Formatter(bool json) : json_(json) {}

  void format(const spdlog::details::log_msg& message,
              spdlog::memory_buf_t& out) override {
    const std::string time =
        absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::FromChrono(message.time),
                         absl::UTCTimeZone());
    const absl::string_view level =
        spdlog::level::to_string_view(message.level).data();
    // Only printable ASCII is left, so that no text can forge a line.
    const std::string text = absl::StrReplaceAll(
        absl::CHexEscape({message.payload.data(), message.payload.size()}),
        {{"\\\"", "\""}, {"\\'", "'"}, {"\\\\", "\\\\"}});
    const std::string line =
        json_ ? absl::StrCat(
                    R"({"time":")", time, R"(","level":")", level,
                    R"(","message":")",
                    absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}}),
                    "\"}\n")
              : absl::StrCat(time, " ", level, " ", text, "\n");
    out.append(line.data(), line.data() + line.size());
  }

  std::unique_ptr<spdlog::formatter> clone() const override {
    return std::make_unique<Formatter>(json_);
  }

 private:
  const bool json_;
};

void Log(spdlog::level::level_enum level, absl::string_view message) {
  spdlog::default_logger_raw()->log(
      level, spdlog::string_view_t(message.data(), message.size()));
}

}  // namespace

void StartLogging(const std::string& level, bool json) {
  spdlog::set_default_logger(std::make_shared<spdlog::logger>(
      "vane", std::make_shared<spdlog::sinks::stderr_sink_mt>()));
  spdlog::set_formatter(std::make_unique<Formatter>(json));
  spdlog::set_level(spdlog::level::from_str(level));
}

void LogDebug(absl::string_view message) { Log(spdlog::level::debug, message); }
void LogInfo(absl::string_view message) { Log(spdlog::level::info, message); }
void LogWarning(absl::string_view message) {
  Log(spdlog::level::warn, message);
}
void LogError(absl::string_view message) { Log(spdlog::level::err, message); }

}  // namespace vane
