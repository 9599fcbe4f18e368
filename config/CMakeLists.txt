hostgraph_library(hostgraph_config)
target_link_libraries(hostgraph_config PUBLIC hostgraph_core Boost::json PRIVATE Boost::url yaml-cpp)
