# Most of a build's time goes into the libraries' headers, so the sources of a folder are compiled together.
# scripts/lint joins all those of a target. Names in their anonymous namespaces must therefore differ.
function(mdp_compile_by_folder target)
  if(NOT MDP_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    if(source MATCHES "^(io/config|[a-z]+)[/_.]")  # io is two, to share it between cores
      string(MAKE_C_IDENTIFIER ${CMAKE_MATCH_1} group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
