install(TARGETS hostgraph DESTINATION bin)
install(FILES packaging/hostgraph.1 DESTINATION share/man/man1)
install(FILES packaging/hostgraph.bash DESTINATION share/bash-completion/completions RENAME hostgraph)
install(FILES README.md DESTINATION share/doc/hostgraph)
install(DIRECTORY docs DESTINATION share/doc/hostgraph)
install(FILES exporters/prometheus/prometheus.yml exporters/prometheus/alerts.yml
        DESTINATION share/hostgraph/prometheus)
install(FILES exporters/grafana/hostgraph.json DESTINATION share/hostgraph/grafana)

# The prefix is known only when it is installed. Settings that are there already stay.
install(CODE "set(source \"${PROJECT_SOURCE_DIR}\")\nset(binary \"${PROJECT_BINARY_DIR}\")")
install(CODE [[
  cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX OUTPUT_VARIABLE prefix)
  set(settings "${prefix}/etc/hostgraph")
  if(prefix STREQUAL "/usr")
    set(settings /etc/hostgraph)
  endif()
  if(NOT EXISTS "$ENV{DESTDIR}${settings}/hostgraph.yaml")
    file(INSTALL "${source}/config/hostgraph.yaml" DESTINATION "${settings}")
  endif()

  file(READ "${source}/systemd/hostgraph.service" unit)
  string(REPLACE " /etc/hostgraph/" " ${settings}/" unit "${unit}")
  string(REPLACE "=/usr/bin/" "=${prefix}/bin/" unit "${unit}")
  file(WRITE "${binary}/hostgraph.service" "${unit}")
  file(INSTALL "${binary}/hostgraph.service" DESTINATION "${prefix}/lib/systemd/system")
  file(REMOVE "${binary}/hostgraph.service")
]])
