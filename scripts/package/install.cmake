# What `cmake --install` and CPack ship, besides the programs.
include(CMakePackageConfigHelpers)
set(here ${CMAKE_CURRENT_LIST_DIR})
set(include_dir ${CMAKE_INSTALL_INCLUDEDIR}/vane)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/vane)

install(TARGETS vane_lists vane_formats vane_core vane_proto vane_client
        EXPORT vane)
install(EXPORT vane NAMESPACE vane:: FILE vane-targets.cmake
        DESTINATION ${config_dir})
write_basic_package_version_file(vane-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES ${here}/vane-config.cmake
              ${PROJECT_BINARY_DIR}/vane-config-version.cmake
        DESTINATION ${config_dir})

# The public headers. Programs written against these keep working.
foreach(header
    client/graph_client.h
    client/client.h client/options.h client/pipeline.h core/formats/ids.h
    core/formats/reader.h core/formats/writer.h core/graph/batch.h
    core/graph/scan.h core/limits.h core/orient/engine.h core/shard.h
    core/edges/edges.h core/edges/graph_options.h core/edges/page.h
    core/edges/edge_filter.h core/edges/transaction.h
    core/formats/edge_reader.h core/formats/edge_writer.h core/formats/values.h
    client/graph_view.h core/query/questions.h core/query/rank_answers.h
    core/query/select/select.h
    core/query/answers.h proto/errors.h)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${include_dir}/${folder})
endforeach()
foreach(file ${VANE_API_FILES})
  install(FILES ${VANE_GENERATED}/vane/v1/${file}.pb.h
                ${VANE_GENERATED}/vane/v1/${file}.grpc.pb.h
          DESTINATION ${include_dir}/vane/v1)
  install(FILES proto/vane/v1/${file}.proto
          DESTINATION ${CMAKE_INSTALL_DATADIR}/vane/proto/vane/v1)
endforeach()
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(FILES docker/grafana-dashboard.json docker/nginx.conf
              docker/prometheus-alerts.yaml
        DESTINATION ${CMAKE_INSTALL_DATADIR}/vane)
foreach(program vane vane-server vane-lab)
  install(FILES client/cli/completion.sh RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
install(FILES client/cli/completion.sh RENAME _vane
        DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)

# vane_unit(NAME CREDENTIAL...): only the .deb has units, since their paths lie
# outside any prefix. Debian 13's systemd logs each LoadCredential that is absent,
# and Debian 12's does not know ImportCredential.
function(vane_unit name)
  cmake_host_system_information(RESULT release QUERY DISTRIB_VERSION_CODENAME)
  if(release STREQUAL "bookworm")
    list(TRANSFORM ARGN PREPEND "LoadCredential=${name}." OUTPUT_VARIABLE lines)
  else()
    list(TRANSFORM ARGN PREPEND "ImportCredential=${name}." OUTPUT_VARIABLE lines)
  endif()
  list(JOIN lines "\n" credentials)
  configure_file(${here}/${name}.service.in ${name}.service @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.service DESTINATION /lib/systemd/system
          COMPONENT service EXCLUDE_FROM_ALL)
endfunction()
vane_unit(vane tokens tls-cert tls-key tls-client-ca nats-creds nats-ca nats-cert nats-key)
vane_unit(vane-gateway https-cert https-key tls-ca tls-cert tls-key)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Vane authors")
set(CPACK_PACKAGE_DESCRIPTION
    "The server, its client, vane-lab, and the C++ libraries.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_CMAKE_PROJECTS
    "${PROJECT_BINARY_DIR};vane;ALL;/;${PROJECT_BINARY_DIR};vane;service;/")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox, graphviz, tzdata")
# For linking the libraries.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libabsl-dev, libarchive-dev, libexpat1-dev, libgrpc++-dev, libprotobuf-dev, \
libutf8proc-dev, pkg-config")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${here}/postinst;${here}/prerm")
include(CPack)
