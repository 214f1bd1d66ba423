#include <deque>
#include <utility>

#include "tests/sim/clients.h"

namespace vane::sim {
namespace {

class Writer final : public Client {
 public:
  Writer(Scene* scene, uint64_t id)
      : scene_(*scene),
        dice_(scene->world.dice),
        id_(id),
        numbers_requests_(!dice_.OneIn(3)),
        window_(dice_.Of<size_t>({1, 3, 12})) {}

  void Act() override {
    if (!abandoned_.empty() && dice_.OneIn(6)) {
      if (!Deliver(dice_.From(abandoned_))) abandoned_.pop_front();
    } else if (stream_ == nullptr || !stream_->open()) {
      Connect();
    } else if (!unanswered_.empty() && dice_.OneIn(40)) {
      Count("fault: cancelled call");
      abandoned_.push_back(std::exchange(stream_, nullptr));
    } else {
      if (unanswered_.size() < window_) {
        auto [graph, command] = scene_.PickWrite();
        Send(unanswered_.emplace_back(Request{
            std::move(graph), std::move(command), ++requests_, sequence_ + 1}));
      }
      while (!dice_.OneIn(4) && Deliver(stream_)) continue;
    }
  }

 private:
  struct Request {
    std::string graph;
    Command command;
    uint64_t number;
    uint64_t first_sequence;
    uint64_t sequence = 0;
    uint64_t answered = 0;
  };
  struct Stream {
    bool open() const {
      return !failed && server->running() && server->starts() == start;
    }

    Server* server;
    int start;
    uint64_t number;
    std::deque<Request> in_transit;
    bool failed = false;
  };

  // Opens a stream, and resends from the first unanswered request.
  void Connect() {
    stream_ = nullptr;
    Server* server = scene_.PickServer();
    if (server == nullptr) return;
    stream_ = std::make_shared<Stream>(
        Stream{server, server->starts(), ++scene_.last_stream});
    for (const Request& request : unanswered_) Send(request);
  }

  void Send(Request request) {
    request.sequence = ++sequence_;
    request.answered = unanswered_.front().number - 1;
    stream_->in_transit.push_back(std::move(request));
  }

  // Has the next request reach the server. False if there is none that can.
  bool Deliver(const std::shared_ptr<Stream>& stream) {
    if (!stream->open() || stream->in_transit.empty()) return false;
    // Single calls are not held back as streams are.
    if (window_ > 1 && stream->server->database().congested(stream->number))
      return false;
    const Request request = std::move(stream->in_transit.front());
    stream->in_transit.pop_front();
    WriteId id;
    if (id_ != 0)
      id = {id_, request.sequence, numbers_requests_ ? request.number : 0,
            request.answered, request.sequence == request.first_sequence};
    stream->server->Submit(
        request.graph, request.command, {id, window_ > 1 ? stream->number : 0},
        [this, stream, number = request.number](const absl::Status& status) {
          const bool awaited = stream == stream_ && !stream->failed &&
                               unanswered_.front().number == number;
          stream->failed |= !status.ok();
          if (awaited && !absl::IsUnavailable(status)) unanswered_.pop_front();
        });
    return true;
  }

  Scene& scene_;
  Dice& dice_;
  const uint64_t id_;  // 0 if it sends no write ids.
  const bool numbers_requests_;
  const size_t window_;
  uint64_t requests_ = 0;
  uint64_t sequence_ = 0;
  std::deque<Request> unanswered_;
  std::shared_ptr<Stream> stream_;
  // Their requests may still arrive, long after they were repeated.
  std::deque<std::shared_ptr<Stream>> abandoned_;
};

}  // namespace

std::unique_ptr<Client> MakeWriter(Scene* scene, uint64_t writer_id) {
  return std::make_unique<Writer>(scene, writer_id);
}

}  // namespace vane::sim
