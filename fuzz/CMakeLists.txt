if(NOT HOSTGRAPH_FUZZ)
  # Never built: it puts the sources into the compile database, for clang-tidy.
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  add_library(fuzz_sources OBJECT EXCLUDE_FROM_ALL ${sources})
  set_target_properties(fuzz_sources PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(fuzz_sources PRIVATE hostgraph_daemon BZip2::BZip2 PkgConfig::codecs)
  return()
endif()

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  message(FATAL_ERROR "HOSTGRAPH_FUZZ needs Clang; scripts/fuzz sets it up")
endif()

add_compile_options(-O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined
                    -fno-sanitize-recover=all)
add_compile_definitions(_GLIBCXX_ASSERTIONS HOSTGRAPH_SANITIZED)
add_link_options(-fsanitize=address,undefined)

# Only the parsers and what they call, because the rest takes most of the time to compile.
set(parsers
  core/model/*.cc daemon/inputs/captures/*.cc daemon/inputs/files/*.cc daemon/inputs/flows/*.cc
  daemon/inputs/frames/*.cc daemon/inputs/logs/*.cc daemon/inputs/logs/*/*.cc
  daemon/inputs/names/*.cc daemon/inputs/file_formats.cc daemon/inputs/follow/line_cutter.cc)
list(TRANSFORM parsers PREPEND ${PROJECT_SOURCE_DIR}/)
file(GLOB parsers CONFIGURE_DEPENDS ${parsers})
list(FILTER parsers EXCLUDE REGEX "/(byte_stream|collector)\\.cc$")
set(helpers
  core/connections/connection.cc core/connections/connection_table.cc
  core/connections/known_services.cc core/connections/tracker.cc
  core/graph/bookmark_keeper.cc core/graph/open_tick.cc core/graph/stray_filter.cc
  core/graph/tick_batcher.cc core/structures/pages.cc daemon/inputs/follow/log_file.cc
  daemon/system/machine.cc daemon/system/stop_signal.cc config/size.cc config/small_file.cc
  fuzz/harness.cc synthetic/frames.cc synthetic/logs.cc synthetic/name_messages.cc)
list(TRANSFORM helpers PREPEND ${PROJECT_SOURCE_DIR}/)

add_library(fuzzed STATIC ${parsers} ${helpers})
target_link_libraries(fuzzed PUBLIC
  absl::function_ref Boost::headers BZip2::BZip2 date::date fmt::fmt PkgConfig::codecs
  PkgConfig::pcap PkgConfig::xxhash simdjson::simdjson tl::expected)
# Coverage of anything else would steer the search away from the parsers.
set_source_files_properties(${parsers} PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)

foreach(name capture edge_list flows frame json log_lines names)
  add_executable(fuzz-${name} ${name}.cc)
  target_link_libraries(fuzz-${name} PRIVATE fuzzed)
  target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
endforeach()

file(GLOB seeds CONFIGURE_DEPENDS *seeds.cc)
add_executable(write-seeds ${seeds})
target_link_libraries(write-seeds PRIVATE fuzzed)
target_compile_options(write-seeds PRIVATE -O0)
