#ifndef VANE_CLIENT_GATEWAY_ROUTES_SHAPES_H_
#define VANE_CLIENT_GATEWAY_ROUTES_SHAPES_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "client/cli/json.h"
#include "client/gateway/http/exchange.h"
#include "client/gateway/schema.h"
#include "client/pipeline.h"
#include "core/edges/edges.h"

// The fields that several routes share, and the code that writes them.
namespace vane::gateway {

Fields EndFields();     // u and v
Fields ValueFields();   // time and weight
Fields PagingFields();  // limit and page_token
Field NextPageField();
Fields FilterFields();
Fields GroupFields();  // Of a dense group of vertices.
Field IdField();
Field IdsField();
Field IncomingField();
Field TargetsField();
Schema OutcomeSchema();

// A string as it is, and a number as JSON spells it.
std::string ParameterText(const Json& value);

Json IdsJson(const Vertices& vertices);
// Adds the time and the weight, if it has them.
void AddValues(const EdgeData& data, Json* object);
// The ends and the values of edge `i`.
Json EdgeJson(const Edges& edges, size_t i);
// The same as the members of an object, for answers of any length.
void AppendEdge(const Edges& edges, size_t i, std::string* text);

// A response that is sent while it is made. One that fails early enough is
// still an error with a status.
class StreamedText {
 public:
  StreamedText(Exchange* http, const char* type) : http_(*http), type_(type) {}

  std::string& text() { return text_; }
  // Sends text() once there is enough of it.
  absl::Status SendSome();
  absl::Status SendAll();
  absl::Status End();

 private:
  Exchange& http_;
  const char* const type_;
  std::string text_;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_ROUTES_SHAPES_H_
