// The connection, against a real NATS server on loopback.

#include "server/journal/jetstream/nats.h"

#include <gtest/gtest.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "nlohmann/json.hpp"
#include "server/journal/jetstream/tail.h"
#include "tests/core/formats/folder.h"

namespace vane {
namespace {

class NatsTest : public testing::Test {
 protected:
  void SetUp() override {
    const std::string folder = folder_.Path("");
    server_ = fork();
    ASSERT_GE(server_, 0);
    if (server_ == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      // Debian keeps it off an ordinary user's PATH.
      const char* chosen = std::getenv("VANE_NATS_SERVER");
      for (const char* program : {chosen == nullptr ? "nats-server" : chosen,
                                  "/usr/sbin/nats-server"})
        execlp(program, "nats-server", "-a=127.0.0.1", "-p=-1", "-js",
               "-l=/dev/null", "-sd", folder.c_str(), "--ports_file_dir",
               folder.c_str(), nullptr);
      _exit(1);
    }
    nlohmann::json ports;
    for (int tries = 0; !ports.is_object(); ++tries) {
      ASSERT_LT(tries, 3000) << "nats-server did not start";
      absl::SleepFor(absl::Milliseconds(10));
      ports = nlohmann::json::parse(std::ifstream(folder_.Path(absl::StrCat(
                                        "nats-server_", server_, ".ports"))),
                                    nullptr, false);
    }
    nats_ = std::make_unique<Nats>(JetStreamOptions{.urls = ports["nats"]});
    ASSERT_TRUE(nats_->CreateStream("LOG", {"log"}, "", 1).ok());
  }

  void TearDown() override {
    nats_.reset();
    if (server_ <= 0) return;
    kill(server_, SIGKILL);
    waitpid(server_, nullptr, 0);
  }

  void Fill(uint64_t messages, size_t bytes) {
    for (uint64_t i = 1; i <= messages; ++i)
      ASSERT_EQ(nats_->Store("log", std::string(bytes, 'x')).value_or(0), i);
  }

  // NATS shares requests among several workers, so it may answer the last of
  // some deletes while an earlier one is still under way.
  void AwaitFirst(uint64_t position) {
    const absl::Time deadline = absl::Now() + absl::Seconds(30);
    while (nats_->Info("LOG").value().first < position &&
           absl::Now() < deadline)
      absl::SleepFor(absl::Milliseconds(10));
  }

  formats::Folder folder_;
  pid_t server_ = 0;
  std::unique_ptr<Nats> nats_;
};

TEST_F(NatsTest, TailsCanBeDroppedWhileMessagesArrive) {
  Fill(200, 16 << 10);
  for (uint64_t round = 0; round < 500; ++round) {
    Tail tail =
        Tail::Open(*nats_, "LOG", 1 + round % 100, false, absl::Minutes(1))
            .value();
    std::optional<Tail::Message> message;
    while (!message) message = tail.Next().value();
    ASSERT_EQ(message->position, 1 + round % 100);
  }
}

TEST_F(NatsTest, DeletesMayBeRepeated) {
  // Enough to span several of NATS's files.
  Fill(100, 256 << 10);
  for (const uint64_t count : {90, 90, 1}) {
    EXPECT_EQ(nats_->Delete("LOG", 1, count), absl::OkStatus());
    AwaitFirst(91);
    EXPECT_EQ(nats_->Info("LOG").value().first, 91);
  }
  EXPECT_TRUE(absl::IsNotFound(nats_->Get("LOG", 90).status()));
  EXPECT_EQ(nats_->Get("LOG", 91).value().subject, "log");
  EXPECT_FALSE(nats_->Delete("LOG", 101, 1).ok());
}

}  // namespace
}  // namespace vane
