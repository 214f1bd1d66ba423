#include "core/formats/bytes/decode.h"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/formats/bytes/decompress.h"
#include "core/formats/formats/foreign.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// A download may be compressed once more on its way.
constexpr int kMaxCompressionLayers = 2;

using Converter = std::unique_ptr<void, int (*)(iconv_t)>;

absl::StatusOr<Converter> ConverterFrom(const std::string& encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(handle) == -1) {
    return Invalid("unknown encoding ", Quote(encoding),
                   "; `iconv --list` shows the names that --encoding takes");
  }
  return Converter(handle, iconv_close);
}

// Converts what fits from the front of `in` into `out`, and returns that.
// `error` is EILSEQ at a byte that is not of the encoding.
absl::string_view Convert(const Converter& converter, absl::string_view* in,
                          std::string* out, int* error) {
  char* from = const_cast<char*>(in->data());
  size_t left = in->size();
  char* to = out->data();
  size_t room = out->size();
  const size_t result = iconv(converter.get(), &from, &left, &to, &room);
  *error = result == static_cast<size_t>(-1) ? errno : 0;
  in->remove_prefix(in->size() - left);
  return {out->data(), out->size() - room};
}

class ConvertedSource : public Source {
 public:
  ConvertedSource(std::unique_ptr<Source> raw, Converter converter,
                  std::string encoding)
      : raw_(std::move(raw)),
        converter_(std::move(converter)),
        encoding_(std::move(encoding)),
        block_(kBlockBytes, '\0') {}

  absl::StatusOr<absl::string_view> Read() override {
    while (true) {
      absl::string_view rest = waiting_;
      int error = 0;
      const absl::string_view text =
          Convert(converter_, &rest, &block_, &error);
      waiting_.erase(0, waiting_.size() - rest.size());
      if (!text.empty()) return text;
      if (error == EILSEQ) {
        return Invalid("the text is not valid ", ShowPath(encoding_),
                       "; name its encoding with --encoding");
      }
      VANE_ASSIGN_OR_RETURN(const absl::string_view bytes, raw_->Read());
      if (bytes.empty() && waiting_.empty()) return bytes;
      if (bytes.empty()) {
        return absl::DataLossError(
            "the text is truncated inside a character; get a fresh copy of "
            "the file");
      }
      waiting_.append(bytes.data(), bytes.size());
    }
  }

 private:
  std::unique_ptr<Source> raw_;
  Converter converter_;
  std::string encoding_;
  std::string waiting_;  // Read, and not yet converted.
  std::string block_;
};

// By the byte-order mark, or by the zeros around a first character that is
// ASCII. Empty if the text is not UTF-16 or UTF-32.
std::string WideEncoding(absl::string_view start) {
  std::string shape;
  for (char c : start.substr(0, 4)) {
    shape += c == '\0' ? '0' : c == '\xFF' ? 'F' : c == '\xFE' ? 'E' : 'x';
  }
  if (shape == "FE00" || shape == "x000") return "UTF-32LE";
  if (shape == "00EF" || shape == "000x") return "UTF-32BE";
  if (absl::StartsWith(shape, "FE") || shape == "x0x0") return "UTF-16LE";
  if (absl::StartsWith(shape, "EF") || shape == "0x0x") return "UTF-16BE";
  return "";
}

// What an XML declaration names, if that needs converting and can be.
std::string DeclaredEncoding(absl::string_view start) {
  if (!absl::StartsWith(start, "<?xml")) return "";
  start = start.substr(0, std::min(start.find('>'), kMaxXmlDeclarationBytes));
  start = absl::ClippedSubstr(start, start.find("encoding"));
  start = absl::ClippedSubstr(start, start.find_first_of("\"'"));
  if (start.empty()) return "";
  const std::string name =
      absl::AsciiStrToUpper(start.substr(1, start.find(start[0], 1) - 1));
  return name.empty() || absl::StartsWith(name, "UTF") ||
                 absl::EndsWith(name, "ASCII") ||
                 absl::StrContains(name, '/') || !ConverterFrom(name).ok()
             ? ""
             : name;
}

class ReportedSource : public Source {
 public:
  ReportedSource(std::unique_ptr<Source> source, Decompressed report)
      : source_(std::move(source)), report_(std::move(report)) {}

  absl::StatusOr<absl::string_view> Read() override {
    VANE_ASSIGN_OR_RETURN(const absl::string_view block, source_->Read());
    VANE_RETURN_IF_ERROR(report_(block.size()));
    return block;
  }

 private:
  const std::unique_ptr<Source> source_;
  const Decompressed report_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Source>> Decode(
    std::unique_ptr<Source> bytes, const Decompressed& decompressed,
    const std::string& encoding,
    absl::FunctionRef<void(absl::string_view)> note) {
  VANE_ASSIGN_OR_RETURN(auto source, PeekedSource::Open(std::move(bytes)));
  for (int layer = 0; layer < kMaxCompressionLayers; ++layer) {
    const Compression compression = CompressionOfContent(source->start());
    if (compression == Compression::kNone) break;
    note(absl::StrCat("compressed with ", Title(compression)));
    std::unique_ptr<Source> plain = Decompress(std::move(source), compression);
    if (decompressed)
      plain = std::make_unique<ReportedSource>(std::move(plain), decompressed);
    VANE_ASSIGN_OR_RETURN(source, PeekedSource::Open(std::move(plain)));
  }
  std::string from =
      encoding.empty() ? WideEncoding(source->start()) : encoding;
  if (from.empty()) from = DeclaredEncoding(source->start());
  if (from.empty()) {
    VANE_RETURN_IF_ERROR(RefuseForeignBytes(source->start()));
    return source;
  }
  VANE_ASSIGN_OR_RETURN(Converter converter, ConverterFrom(from));
  if (encoding.empty()) note(absl::StrCat("encoded as ", ShowPath(from)));
  return std::make_unique<ConvertedSource>(std::move(source),
                                           std::move(converter), from);
}

absl::StatusOr<std::string> Windows1252ToUtf8(absl::string_view text) {
  constexpr size_t kMaxGrowth = 3;
  VANE_ASSIGN_OR_RETURN(const Converter converter, ConverterFrom("CP1252"));
  std::string out(text.size() * kMaxGrowth, '\0');
  absl::string_view rest = text;
  int error = 0;
  out.resize(Convert(converter, &rest, &out, &error).size());
  if (error != 0) {
    return Invalid("name ", Quote(text),
                   " is neither UTF-8 nor Windows-1252; name the file's "
                   "encoding with --encoding");
  }
  return out;
}

}  // namespace vane::formats
