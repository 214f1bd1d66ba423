# The gateway is a part of `vane`, and shares the code of its commands.
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)

# Only these need Boost, which is slow to compile, so they are built side by side.
add_library(vane_http OBJECT http/connection.cc http/peer.cc http/server.cc)
set_target_properties(vane_http PROPERTIES UNITY_BUILD OFF)
target_link_libraries(vane_http PRIVATE vane_proto Boost::headers OpenSSL::SSL
                                        nlohmann_json::nlohmann_json)

target_sources(vane PRIVATE
  api.cc callers.cc gateway.cc http/errors.cc idempotency.cc openapi.cc origins.cc
  request.cc router.cc schema.cc upload.cc
  routes/edges.cc routes/event_stream.cc routes/feeds.cc routes/files.cc
  routes/graphs.cc routes/preview.cc
  routes/questions.cc routes/ranks.cc routes/reading.cc routes/select.cc routes/shapes.cc
  routes/vertices.cc routes/whole_graph.cc)
target_link_libraries(vane PRIVATE vane_console vane_http OpenSSL::SSL)
