# Most of the time of a build, and of clang-tidy, goes into the libraries' headers. So the sources of a folder are
# compiled together, and names in their anonymous namespaces must differ.
function(mdp_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${MDP_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    if(source MATCHES "^(io/config|[a-z]+)[/_.]")  # io is two, to share it between cores
      string(MAKE_C_IDENTIFIER ${CMAKE_MATCH_1} group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
