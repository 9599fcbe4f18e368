find_package(benchmark REQUIRED)
pkg_check_modules(igraph REQUIRED IMPORTED_TARGET igraph)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_executable(hostgraph-bench ${sources})
hostgraph_group_by_folder(hostgraph-bench)
target_link_libraries(hostgraph-bench
  PRIVATE hostgraph_daemon hostgraph_synthetic absl::btree benchmark::benchmark PkgConfig::igraph)
