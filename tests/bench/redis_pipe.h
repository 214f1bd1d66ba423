#ifndef VANE_TESTS_BENCH_REDIS_PIPE_H_
#define VANE_TESTS_BENCH_REDIS_PIPE_H_

#include <hiredis/hiredis.h>

#include <algorithm>
#include <initializer_list>
#include <memory>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "core/base/check.h"
#include "tests/bench/measures.h"

namespace vane {

// A Redis key or member, made without an allocation.
class Word {
 public:
  Word(absl::string_view prefix, Vertex vertex) {
    const absl::AlphaNum number(vertex.number);
    const absl::string_view id = vertex.named() ? vertex.name : number.Piece();
    size_ = prefix.copy(bytes_, prefix.size());
    size_ += id.copy(bytes_ + size_, sizeof(bytes_) - size_);
  }
  absl::string_view text() const { return {bytes_, size_}; }

 private:
  char bytes_[64];
  size_t size_;
};

// A connection to Redis, with a pipeline that never runs dry.
class RedisPipe {
 public:
  using Reply = std::unique_ptr<redisReply, decltype(&freeReplyObject)>;

  explicit RedisPipe(int port)
      : context_(redisConnect("127.0.0.1", port), redisFree) {
    VANE_CHECK(context_ != nullptr && context_->err == 0);
  }

  void Append(std::initializer_list<absl::string_view> words) {
    const char* arguments[8];
    size_t lengths[8];
    int count = 0;
    for (const absl::string_view word : words) {
      arguments[count] = word.data();
      lengths[count++] = word.size();
    }
    VANE_CHECK(redisAppendCommandArgv(context_.get(), count, arguments,
                                      lengths) == REDIS_OK);
  }

  Reply Answer() {
    void* raw = nullptr;
    VANE_CHECK(redisGetReply(context_.get(), &raw) == REDIS_OK);
    Reply reply(static_cast<redisReply*>(raw), freeReplyObject);
    VANE_CHECK(reply->type != REDIS_REPLY_ERROR);
    return reply;
  }

  // Sends the `count` commands that `append(i)` makes, and passes each answer
  // to `check(i, reply)`. Twice `depth` are in flight. Returns the seconds
  // taken.
  template <typename Append, typename Check>
  double Run(size_t count, Append append, Check check, size_t depth = 4096) {
    return Time([&] {
      for (size_t sent = 0, answered = 0; answered < count;) {
        while (sent < std::min(count, answered + 2 * depth)) append(sent++);
        for (int done = 0; done == 0;)
          VANE_CHECK(redisBufferWrite(context_.get(), &done) == REDIS_OK);
        for (const size_t end = std::min(sent, answered + depth);
             answered < end; ++answered)
          check(answered, *Answer());
      }
    });
  }

 private:
  const std::unique_ptr<redisContext, decltype(&redisFree)> context_;
};

}  // namespace vane

#endif  // VANE_TESTS_BENCH_REDIS_PIPE_H_
