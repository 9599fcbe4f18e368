find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

file(GLOB support CONFIGURE_DEPENDS support/*.cc)
add_library(test_support STATIC ${support})
hostgraph_group_by_folder(test_support)
target_link_libraries(test_support PUBLIC hostgraph_synthetic GTest::gmock_main GTest::gmock rapidcheck)

# The tests of each folder are one program, labelled with the folder's name.
function(hostgraph_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${folder}_tests ${sources})
  hostgraph_group_by_folder(${folder}_tests)
  target_link_libraries(${folder}_tests PRIVATE test_support ${ARGN})
  target_compile_definitions(${folder}_tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                     BUILD_DIR="${PROJECT_BINARY_DIR}")
  # Tests compile in a fraction of the time, and what they test is optimised all the same.
  target_compile_options(${folder}_tests PRIVATE -O0 -U_FORTIFY_SOURCE)
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES LABELS ${folder} TIMEOUT 300)
endfunction()

hostgraph_tests(core)
hostgraph_tests(config hostgraph_config)
hostgraph_tests(daemon hostgraph_daemon)
hostgraph_tests(e2e hostgraph_daemon CURL::libcurl)
add_dependencies(e2e_tests hostgraph)
