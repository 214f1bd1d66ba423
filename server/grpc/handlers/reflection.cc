// Server reflection, v1 and v1alpha. gRPC's own would run on other threads and
// past the token check.

#include <set>

#include "core/base/check.h"
#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/text_format.h"
#include "grpc/reflection/v1/reflection.pb.h"
#include "grpc/reflection/v1alpha/reflection.pb.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

using google::protobuf::DescriptorPool;
using google::protobuf::FileDescriptor;
using Names = std::set<std::string>;

// Errors carry this message, and tools such as grpcurl ask for it to print
// them. It is not compiled in, so that a program can link the original too.
constexpr char kErrorInfoFile[] = R"pb(
  name: "google/rpc/error_details.proto"
  package: "google.rpc"
  syntax: "proto3"
  message_type {
    name: "ErrorInfo"
    field { name: "reason" number: 1 type: TYPE_STRING }
    field { name: "domain" number: 2 type: TYPE_STRING }
    field {
      name: "metadata"
      number: 3
      label: LABEL_REPEATED
      type_name: "MetadataEntry"
    }
    nested_type {
      name: "MetadataEntry"
      field { name: "key" number: 1 type: TYPE_STRING }
      field { name: "value" number: 2 type: TYPE_STRING }
      options { map_entry: true }
    }
  }
)pb";

// Everything that is compiled in, and ErrorInfo.
const DescriptorPool& ReflectedPool() {
  static const DescriptorPool* const kPool = [] {
    auto* pool = new DescriptorPool(DescriptorPool::generated_pool());
    google::protobuf::FileDescriptorProto file;
    VANE_CHECK(
        google::protobuf::TextFormat::ParseFromString(kErrorInfoFile, &file));
    VANE_CHECK(pool->BuildFile(file) != nullptr);
    return pool;
  }();
  return *kPool;
}

template <typename Files>
void AddFile(const FileDescriptor& file, Files* files) {
  google::protobuf::FileDescriptorProto proto;
  file.CopyTo(&proto);
  file.CopyJsonNameTo(&proto);
  files->add_file_descriptor_proto(proto.SerializeAsString());
  for (int i = 0; i < file.dependency_count(); ++i)
    AddFile(*file.dependency(i), files);
}

template <typename Request, typename Response>
Response Reflect(const Names& services, const Request& request) {
  const DescriptorPool& pool = ReflectedPool();
  Response response;
  response.set_valid_host(request.host());
  *response.mutable_original_request() = request;
  const FileDescriptor* file = nullptr;
  if (request.has_list_services()) {
    for (const std::string& name : services)
      response.mutable_list_services_response()->add_service()->set_name(name);
    return response;
  }
  if (request.has_all_extension_numbers_of_type() &&
      pool.FindMessageTypeByName(request.all_extension_numbers_of_type()) !=
          nullptr) {
    response.mutable_all_extension_numbers_response()->set_base_type_name(
        request.all_extension_numbers_of_type());
    return response;
  }
  if (request.has_file_by_filename())
    file = pool.FindFileByName(request.file_by_filename());
  if (request.has_file_containing_symbol())
    file = pool.FindFileContainingSymbol(request.file_containing_symbol());
  if (file != nullptr) {
    AddFile(*file, response.mutable_file_descriptor_response());
  } else {
    response.mutable_error_response()->set_error_code(
        static_cast<int>(absl::StatusCode::kNotFound));
    response.mutable_error_response()->set_error_message(
        "no such file, symbol or extension");
  }
  return response;
}

template <typename Request, typename Response>
void AddRoute(const std::shared_ptr<Names>& services,
              std::vector<Route>* routes) {
  routes->push_back(MakeRoute<Request>(
      Request::descriptor()->file()->service(0)->method(0), Access::kRead,
      [services](const Request& request, Reply reply) {
        reply.Send(Reflect<Request, Response>(*services, request));
      }));
}

}  // namespace

void AddReflectionRoutes(std::vector<Route>* routes) {
  namespace stable = grpc::reflection::v1;
  namespace alpha = grpc::reflection::v1alpha;
  const auto services = std::make_shared<Names>();
  AddRoute<stable::ServerReflectionRequest, stable::ServerReflectionResponse>(
      services, routes);
  AddRoute<alpha::ServerReflectionRequest, alpha::ServerReflectionResponse>(
      services, routes);
  for (const Route& route : *routes)
    services->insert(route.method->service()->full_name());
}

}  // namespace vane
