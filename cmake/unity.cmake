# Most of a build's time goes into the libraries' headers and templates, so sources are compiled together. Names in
# their anonymous namespaces must therefore differ within a target.

# mdp_compile_together(TARGET [SIZE]): as one file, or in batches of that many sources.
function(mdp_compile_together target)
  if(MDP_UNITY)
    set(size ${ARGN} 0)
    list(GET size 0 size)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${size})
  endif()
endfunction()

# As one file for each layer and each model.
function(mdp_compile_by_folder target)
  if(NOT MDP_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC stops inlining once a file has grown by 40%, which in these leaves calls in the worms' inner loops.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=120>)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    if(source MATCHES "^(models/[a-z_]+|[a-z_]+)/")
      string(MAKE_C_IDENTIFIER ${CMAKE_MATCH_1} group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# mdp_optimize_lightly(TARGET LEVEL): for code that takes longer to compile than to run. Under the sanitizers it is
# not optimized at all.
function(mdp_optimize_lightly target level)
  target_compile_options(${target} PRIVATE $<IF:$<BOOL:${MDP_SANITIZE}>,-O0,$<$<CONFIG:Release>:${level}>>)
endfunction()
