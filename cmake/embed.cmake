# Compiles a file into a target, as std::string_view hostgraph::embedded::NAME().
function(hostgraph_embed target name path)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded/${name}.cc)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include <string_view>
asm(".pushsection .rodata\n"
    "kStartOf@name@: .incbin \"@path@\"\n"
    "kEndOf@name@:\n"
    ".popsection");
extern "C" __attribute__((visibility("hidden"))) const char kStartOf@name@[], kEndOf@name@[];
namespace hostgraph::embedded {
std::string_view @name@() { return {kStartOf@name@, kEndOf@name@}; }
}
]])
  set_source_files_properties(${source} PROPERTIES OBJECT_DEPENDS ${path})
  target_sources(${target} PRIVATE ${source})
endfunction()
