# Bundles the console into a target. scripts/build installs what it needs, from the lock file.
function(hostgraph_console target)
  set(web ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/web)
  set(bundle ${PROJECT_BINARY_DIR}/console)
  set(outputs ${bundle}/index.html ${bundle}/console.js ${bundle}/console.css)
  find_program(NODE node)
  if(NODE AND EXISTS ${web}/node_modules/esbuild)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${web}/src/*)
    add_custom_command(OUTPUT ${outputs} COMMAND ${NODE} build.mjs ${bundle}
                       DEPENDS ${sources} ${web}/build.mjs ${web}/package-lock.json
                       WORKING_DIRECTORY ${web})
  else()
    message(WARNING "Building without the console: run 'npm ci' in ${web}, or use scripts/build")
    add_custom_command(OUTPUT ${outputs} COMMAND ${CMAKE_COMMAND} -E make_directory ${bundle}
                       COMMAND ${CMAKE_COMMAND} -E touch ${outputs})
  endif()
  hostgraph_embed(${target} ConsolePage ${bundle}/index.html)
  hostgraph_embed(${target} ConsoleScript ${bundle}/console.js)
  hostgraph_embed(${target} ConsoleStyle ${bundle}/console.css)
endfunction()
