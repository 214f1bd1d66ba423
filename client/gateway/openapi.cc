// Describes the routes in OpenAPI 3.1.

#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/gateway/limits.h"
#include "client/gateway/route.h"
#include "core/base/version.h"

namespace vane::gateway {
namespace {

constexpr char kApiDescription[] =
    "The HTTP gateway of the Vane graph store. Ids are strings, and times are "
    "RFC 3339. The graph that is always there is called `default`. A request "
    "with an unknown field, or a field of a wrong type, is refused.";

constexpr char kErrorDescription[] =
    "400: a bad request. 401: a missing or unknown token. 403: a token without "
    "that right, or a foreign Origin or Host. 404: no such graph. 408: too "
    "slow. 409: a conflict. 410: a revision that the history no longer has. "
    "413 "
    "and 431: too large. 422: too much work, or an Idempotency-Key of another "
    "request. 429 and 503: try again. 502: the servers do not fit together, or "
    "are too old. 504: no answer in time. 507: the store is full. After 503 or "
    "504 a write may have been applied.";

Json Reference(const std::string& kind, const std::string& name) {
  return {{"$ref", "#/components/" + kind + "/" + name}};
}

class ApiDescriber {
 public:
  Json Document(const Routes& routes) {
    Json paths;
    for (const Route& route : routes) {
      std::string method = route.method;
      absl::AsciiStrToLower(&method);
      paths[route.path][method] = Operation(route);
    }
    paths["/openapi.json"]["get"] = {
        {"operationId", "getOpenApi"},
        {"summary", "This document"},
        {"security", Json::array()},
        {"responses", Responses(Content(kJsonType, {{"type", "object"}}))}};
    const Schema error = Object(
        {Required("reason", Text(), "Such as ERROR_REASON_GRAPH_NOT_FOUND"),
         Required("message", Text(), "For people; it may change"),
         Optional("field", Text(), "The part of the request that is at fault")},
        "Error");
    Json components;
    components["responses"]["Error"] = {
        {"description", kErrorDescription},
        {"content", Content(kJsonType, Describe(error))}};
    components["securitySchemes"]["token"] = {{"type", "http"},
                                              {"scheme", "bearer"}};
    components["schemas"] = named_;
    return {
        {"openapi", "3.1.0"},
        {"info",
         {{"title", "Vane"},
          {"version", Version()},
          {"description", kApiDescription}}},
        {"security", Json::array({Json::object(), {{"token", Json::array()}}})},
        {"paths", paths},
        {"components", components}};
  }

 private:
  static Json Content(const std::string& type, const Json& schema) {
    return {{type, {{"schema", schema}}}};
  }

  static Json Responses(const Json& content,
                        const std::string& about = "Done") {
    return {{"200", {{"description", about}, {"content", content}}},
            {"default", Reference("responses", "Error")}};
  }

  Json Parameter(const Field& field, const char* place) {
    Json json = {{"name", field.name},
                 {"in", place},
                 {"required", field.required},
                 {"schema", Describe(field.schema)}};
    if (!field.about.empty()) json["description"] = field.about;
    return json;
  }

  Json Parameters(const Route& route) {
    Json list = Json::array();
    if (absl::StartsWith(route.path, kGraphPath))
      list.push_back(
          Parameter(Required("graph", Text(), "The graph's name"), "path"));
    if (route.takes_query()) {
      for (const Field& field : route.input)
        list.push_back(Parameter(field, "query"));
    }
    if (route.writes) {
      list.push_back(Parameter(
          Optional(
              "Idempotency-Key", Text(),
              "With the same key and token, the same request is applied once"),
          "header"));
      list.back()["schema"]["maxLength"] = kMaxKeyBytes;
    }
    if (route.size == Route::kFeed)
      list.push_back(Parameter(
          Optional("Last-Event-ID", Text(),
                   "Go on after the event with this id, whatever `from` says"),
          "header"));
    return list;
  }

  Json Operation(const Route& route) {
    Json json = {{"operationId", route.name},
                 {"summary", route.summary},
                 {"parameters", Parameters(route)}};
    if (route.run == nullptr) json["security"] = Json::array();
    const Json bytes = {{"type", "string"}, {"format", "binary"}};
    if (route.uploads || !route.takes_query())
      json["requestBody"] = {
          {"required", true},
          {"content", route.uploads
                          ? Content("application/octet-stream", bytes)
                          : Content(kJsonType, Describe(Object(route.input)))}};
    const Json output = Describe(Object(route.output));
    if (route.size == Route::kFeed) {
      Json content = Content(kEventsType, {{"type", "string"}});
      content[kEventsType]["x-event-data"] = output;
      json["responses"] = Responses(
          content,
          "Server-sent events, whose data is JSON as x-event-data describes "
          "it. "
          "An event of the type `error` has an Error, and is the last.");
      return json;
    }
    Json content = Content(kJsonType, output);
    for (const std::string& type : route.other_types)
      content[type]["schema"] = {{"type", "string"}};
    json["responses"] = Responses(content);
    if (route.creates)
      json["responses"]["201"] = {{"description", "Created"},
                                  {"content", content}};
    return json;
  }

  Json Describe(const Schema& schema) {
    Json json = DescribeInPlace(schema);
    if (schema.nullable)
      return {{"anyOf", Json::array({json, {{"type", "null"}}})}};
    if (schema.name.empty()) return json;
    named_[schema.name] = std::move(json);
    return Reference("schemas", schema.name);
  }

  Json DescribeInPlace(const Schema& schema) {
    Json json = {{"type", "string"}};
    switch (schema.type) {
      case Schema::kBool:
        return {{"type", "boolean"}};
      case Schema::kCount:
        json = {{"type", "integer"}, {"minimum", schema.least}};
        if (schema.most != UINT64_MAX) json["maximum"] = schema.most;
        break;
      case Schema::kNumber:
        return {{"type", "number"}};
      case Schema::kText:
        if (!schema.choices.empty()) json["enum"] = schema.choices;
        break;
      case Schema::kId:
        json["description"] =
            "A vertex: a name, or in a graph of numbers a number in decimal";
        break;
      case Schema::kTime:
        json["format"] = "date-time";
        break;
      case Schema::kDuration:
        json["examples"] = {"90s", "1h30m", "7d"};
        break;
      case Schema::kRevision:
        json["pattern"] = "^[0-9]+(,[0-9]+)*$";
        json["description"] = "A number for each shard, with commas between";
        break;
      case Schema::kList:
        json = {{"type", "array"}, {"items", Describe(schema.items[0])}};
        if (schema.most != UINT64_MAX) json["maxItems"] = schema.most;
        break;
      case Schema::kMap:
        return {{"type", "object"},
                {"additionalProperties", Describe(schema.items[0])}};
      case Schema::kOneOf:
        json = Json::object();
        for (const Schema& item : schema.items)
          json["oneOf"].push_back(Describe(item));
        break;
      case Schema::kObject:
        return DescribeObject(schema.fields);
    }
    return json;
  }

  Json DescribeObject(const Fields& fields) {
    Json json = {{"type", "object"},
                 {"additionalProperties", false},
                 {"properties", Json::object()}};
    for (const Field& field : fields) {
      Json property = Describe(field.schema);
      if (!field.about.empty()) property["description"] = field.about;
      json["properties"][field.name] = std::move(property);
      if (field.required) json["required"].push_back(field.name);
    }
    return json;
  }

  Json named_ = Json::object();
};

}  // namespace

Json OpenApiDocument(const Routes& routes) {
  return ApiDescriber().Document(routes);
}

}  // namespace vane::gateway
