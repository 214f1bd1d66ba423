// Update sequences as DynGraphLab's programs read them: "# vertices updates",
// then "1 u v" to insert and "0 u v" to delete. Published files have wrong
// counts, so the header is only a comment here.

#include <memory>

#include "core/base/status_macros.h"
#include "core/formats/fields.h"
#include "core/formats/parser.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

class SeqParser : public Parser {
 public:
  explicit SeqParser(Context* context) : context_(*context) {}

  absl::Status Parse(absl::string_view row, Batch* batch) override {
    if (context_.SkipsLine(row)) return absl::OkStatus();
    SplitLoosely(Trim(row), &fields_);
    if (fields_.size() < 3 ||
        (fields_[0].text != "0" && fields_[0].text != "1")) {
      return Invalid(
          "expected \"1 U V\" to insert or \"0 U V\" to delete, "
          "but found ",
          Quote(row), "; for plain pairs pass --format=edgelist");
    }
    VANE_ASSIGN_OR_RETURN(const VertexId u,
                          context_.Id(fields_[1].Unescaped()));
    VANE_ASSIGN_OR_RETURN(const VertexId v,
                          context_.Id(fields_[2].Unescaped()));
    batch->Add(u, v, fields_[0].text == "0");
    return absl::OkStatus();
  }

  const PlainShape* plain_shape() const override {
    static constexpr PlainShape kShape{.operation = true};
    return context_.options().names ? nullptr : &kShape;
  }

 private:
  Context& context_;
  Fields fields_;
};

}  // namespace

std::unique_ptr<Parser> NewSeqParser(Context* context) {
  return std::make_unique<SeqParser>(context);
}

}  // namespace vane::formats
