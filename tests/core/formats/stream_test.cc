// What lies under every format: compression, encodings, pipes and limits.

#include <fcntl.h>
#include <unistd.h>

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/formats/file_reader.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"
#include "tests/core/formats/folder.h"

namespace vane::formats {
namespace {

using ::testing::HasSubstr;

class Compressed : public testing::TestWithParam<const char*> {
 protected:
  std::string Pack(const Batch& batch) {
    return Folder().Export(absl::StrCat("g.", GetParam()), batch);
  }
};

TEST_P(Compressed, IsKnownByContentAndMayBeConcatenated) {
  const std::string bytes = Pack({{5}, {6}}) + Pack({{7}, {8}});
  for (size_t chunk : {size_t{1}, kBlockBytes}) {
    EXPECT_THAT(ReadBytes("g.txt", bytes, {}, {.chunk = chunk}),
                GivesAndNotes("5-6 7-8", "compressed with"));
  }
  EXPECT_THAT(ReadBytes("g", Pack({})), Gives(""));
}

TEST_P(Compressed, ACutAnywhereIsReportedAndGivesNoPartOfALine) {
  const Batch batch{{1234, 5678, 91011}, {1213, 1415, 161718}};
  const std::string bytes = Pack(batch);
  for (size_t size = 6; size < bytes.size(); ++size) {
    const Outcome outcome =
        ReadBytes("g", bytes.substr(0, size), {.skip_bad = true});
    EXPECT_THAT(outcome.error, HasSubstr("truncated")) << size;
    EXPECT_TRUE(
        outcome.updates.empty() ||
        absl::StartsWith(Show(batch.view()) + " ", outcome.updates + " "))
        << outcome.updates;
  }
}

INSTANTIATE_TEST_SUITE_P(, Compressed,
                         testing::Values("gz", "bz2", "xz", "zst"));

TEST(Gzip, ChecksTheCrc) {
  std::string bytes = Folder().Export("g.gz", {{5}, {6}});
  EXPECT_THAT(ReadBytes("g", bytes + std::string(9, '\0')), Gives("5-6"));
  bytes[bytes.size() - 8] ^= 1;
  EXPECT_THAT(ReadBytes("g", bytes).error, HasSubstr("damaged"));
}

TEST(Bzip2, IsNotMistakenForText) {
  for (const char* text : {"BZh\n1 2\n", "BZh9 links\n1 2\n"}) {
    EXPECT_THAT(ReadBytes("g", text, {}, {.chunk = 1}), Gives("1-2"));
  }
}

std::string Widen(std::u32string_view text, int width, bool big_endian) {
  std::string bytes;
  for (char32_t c : text) {
    for (int i = 0; i < width; ++i) {
      bytes += static_cast<char>(c >> 8 * (big_endian ? width - 1 - i : i));
    }
  }
  return bytes;
}

TEST(Encodings, Utf16AndUtf32NeedNoMark) {
  const std::u32string text = U"\uFEFFfrom\tto\r\nZoë\tЯ\r\n";
  const Outcome utf8 = ReadBytes("g", "Zoë,Я", {.names = true});
  for (int width : {2, 4}) {
    for (bool big_endian : {false, true}) {
      for (size_t start : {0, 1}) {
        EXPECT_THAT(ReadBytes("g", Widen(text.substr(start), width, big_endian),
                              {.names = true}, {.chunk = 3}),
                    GivesAndNotes(utf8.updates, "encoded as UTF-"));
      }
    }
  }
}

TEST(Encodings, BrokenTextIsAnError) {
  const std::string start = Widen(U"1 2\n3 4", 2, false);
  EXPECT_THAT(ReadBytes("g", start + "5"), StopsAfter("1-2", "truncated"));
  EXPECT_THAT(ReadBytes("g", start + "\x01\xDCxx"),
              StopsAfter("1-2", "not valid UTF-16LE"));
}

TEST(Input, RefusesWhatIsNotText) {
  EXPECT_THAT(ReadBytes("g.xlsx", "PK\x03\x04..."), Refuses("zip"));
  EXPECT_THAT(ReadBytes("g", "graph/" + std::string(251, '\0') + "ustar"),
              Refuses("tar"));
  EXPECT_THAT(ReadBytes("g", std::string(99, '\0')), Refuses("binary"));
  const Folder folder;
  EXPECT_THAT(ReadPath(folder.Path("")), Refuses("directory"));
  EXPECT_THAT(ReadPath(folder.Path("gone")), Refuses("gone: cannot open"));
}

TEST(Input, ALineHasALimit) {
  const auto file = [](size_t size) {
    return "1 2\n3 4 " + std::string(size - 4, 'x') + "\n5 6\n";
  };
  EXPECT_THAT(ReadBytes("g", file(kMaxLineBytes)), Gives("1-2 3-4 5-6"));
  for (size_t size : {kMaxLineBytes + 1, 3 * kMaxLineBytes}) {
    EXPECT_THAT(
        ReadBytes("g", file(size)),
        StopsAfter("1-2",
                   "line 2: the line is too long: the limit is 1048576"));
    const Outcome skipping =
        ReadBytes("g", file(size) + "x\n", {.skip_bad = true});
    EXPECT_THAT(skipping, GivesAndNotes("1-2 5-6", "skipped line 4"));
    EXPECT_EQ(skipping.skipped, 2);
  }
}

// Gives one piece to each read, and fails where a pipe would wait.
class SlowPipe : public Source {
 public:
  explicit SlowPipe(std::vector<std::string> pieces)
      : pieces_(std::move(pieces)) {}

  absl::StatusOr<absl::string_view> Read() override {
    if (reads_ < pieces_.size()) return pieces_[reads_++];
    ADD_FAILURE() << "the reader waits for more input";
    return "";
  }
  size_t reads() const { return reads_; }

 private:
  std::vector<std::string> pieces_;
  size_t reads_ = 0;
};

TEST(Pipes, EachLineIsDeliveredBeforeTheNextIsRead) {
  const std::vector<std::string> streams[] = {
      {"1 2\n", "2 3\n"},
      {"1,2\r", "\n2,3\r"},
      {"# c\n", "Title\n", "to,from\n", "2,", "1\n3", ",2\n"},
      {"# 0 0\n", "1 1 2\n", "1 2 3\n"},
      {"% sym unweighted\n", "1 2\n", "2 3\n"},
      {"c x\n", "p sp 3 2\n", "a 1 2 1\n", "a 2 3 1\n"},
      {"\xFF", "\xFE", Widen(U"1 2\n", 2, false), Widen(U"2 3\n", 2, false)},
  };
  for (const std::vector<std::string>& pieces : streams) {
    SCOPED_TRACE(pieces[0]);
    auto source = std::make_unique<SlowPipe>(pieces);
    const SlowPipe& pipe = *source;
    Load load;
    const auto reader =
        NewFileReader({std::move(source), /*may_wait=*/true}, "-", &load)
            .value();
    Edges batch;
    ASSERT_TRUE(reader->Next(100, &batch).value());
    EXPECT_EQ(Show(batch), "1-2");
    EXPECT_EQ(pipe.reads(), pieces.size() - 1);
    ASSERT_TRUE(reader->Next(100, &batch).value());
    EXPECT_EQ(Show(batch), "2-3");
  }
}

TEST(Pipes, ARealOneIsKnownToBeSlow) {
  int ends[2];
  ASSERT_EQ(pipe2(ends, O_CLOEXEC), 0);
  const auto reader =
      Reader::Open(absl::StrCat("/dev/fd/", ends[0]), {}).value();
  ASSERT_EQ(write(ends[1], "1 2\n", 4), 4);
  Batch batch;
  EXPECT_TRUE(reader->Next(100, &batch).value());
  EXPECT_EQ(Show(batch.view()), "1-2");
  close(ends[1]);
  EXPECT_FALSE(reader->Next(100, &batch).value());
  close(ends[0]);
}

}  // namespace
}  // namespace vane::formats
