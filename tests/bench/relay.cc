// A TCP relay between two loopback ports that stands for a long link. It delays
// bytes, and does not limit their rate.

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "core/base/check.h"
#include "tests/bench/measures.h"

namespace vane {
namespace {

using RelayClock = std::chrono::steady_clock;

// Bytes on their way in one direction. An empty parcel marks the end.
class DelayLine {
 public:
  void Fill(int from, RelayClock::duration delay) {
    std::vector<char> buffer(256 << 10);
    for (ssize_t size = 1; size > 0;) {
      size = std::max<ssize_t>(read(from, buffer.data(), buffer.size()), 0);
      Parcel parcel = {RelayClock::now() + delay,
                       std::string(buffer.data(), size)};
      const std::lock_guard lock(mutex_);
      parcels_.push_back(std::move(parcel));
      filled_.notify_one();
    }
  }

  void Drain(int to) {
    for (Parcel parcel = Take(); !parcel.bytes.empty(); parcel = Take()) {
      // A blocking send takes all of it, unless the peer has gone.
      send(to, parcel.bytes.data(), parcel.bytes.size(), MSG_NOSIGNAL);
    }
    shutdown(to, SHUT_WR);
  }

 private:
  struct Parcel {
    RelayClock::time_point due;
    std::string bytes;
  };

  Parcel Take() {
    std::unique_lock lock(mutex_);
    filled_.wait(lock, [this] { return !parcels_.empty(); });
    Parcel parcel = std::move(parcels_.front());
    parcels_.pop_front();
    lock.unlock();
    std::this_thread::sleep_until(parcel.due);
    return parcel;
  }

  std::mutex mutex_;
  std::condition_variable filled_;
  std::deque<Parcel> parcels_;
};

void RelayOneWay(int from, int to, RelayClock::duration delay) {
  const int on = 1;
  setsockopt(to, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
  DelayLine line;
  const std::jthread filler([&] { line.Fill(from, delay); });
  line.Drain(to);
}

sockaddr_in LoopbackPort(int port) {
  return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
}

void RelayConnection(int client, int port, RelayClock::duration delay) {
  const int server = socket(AF_INET, SOCK_STREAM, 0);
  const sockaddr_in address = LoopbackPort(port);
  if (connect(server, reinterpret_cast<const sockaddr*>(&address),
              sizeof(address)) == 0) {
    const std::jthread back(RelayOneWay, server, client, delay);
    RelayOneWay(client, server, delay);
  }
  close(server);
  close(client);
}

}  // namespace

void ServeRelay(int port, int round_trip_ms) {
  const int listener = socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in address = LoopbackPort(0);
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof(address);
  VANE_CHECK(bind(listener, generic, size) == 0 &&
             listen(listener, SOMAXCONN) == 0 &&
             getsockname(listener, generic, &size) == 0);
  std::cout << "listening on 127.0.0.1:" << ntohs(address.sin_port)
            << std::endl;
  const auto delay = std::chrono::microseconds(500) * round_trip_ms;
  for (int client = 0; (client = accept(listener, nullptr, nullptr)) >= 0;)
    std::thread(RelayConnection, client, port, delay).detach();
}

}  // namespace vane
