#ifndef VANE_TESTS_CORE_FORMATS_FOLDER_H_
#define VANE_TESTS_CORE_FORMATS_FOLDER_H_

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

#include "core/base/check.h"
#include "core/formats/writer.h"
#include "gtest/gtest.h"

namespace vane::formats {

// A folder that lasts for one test.
class Folder {
 public:
  Folder() { VANE_CHECK(mkdtemp(path_.data()) != nullptr); }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() { std::filesystem::remove_all(path_); }

  std::string Path(const std::string& name) const { return path_ + "/" + name; }

  std::string Bytes(const std::string& name) const {
    std::ifstream file(Path(name), std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  // Writes `batch` to the file, and returns the file's bytes.
  std::string Export(const std::string& name, const Batch& batch,
                     const std::string& format = "") const {
    const auto writer = Writer::Open(Path(name), format).value();
    EXPECT_EQ(writer->Write(batch.view()), absl::OkStatus());
    EXPECT_EQ(writer->Close(), absl::OkStatus());
    return Bytes(name);
  }

  size_t CountFiles() const {
    return std::distance(std::filesystem::directory_iterator(path_), {});
  }

 private:
  std::string path_ = testing::TempDir() + "vane-formats-XXXXXX";
};

}  // namespace vane::formats

#endif  // VANE_TESTS_CORE_FORMATS_FOLDER_H_
