# They need the flags of scripts/fuzz. Other builds only know them, so that the linters do.
foreach(target config_fuzzer checkpoint_fuzzer)
  add_executable(${target} EXCLUDE_FROM_ALL ${target}.cpp)
  target_link_libraries(${target} PRIVATE mdp_internal)
  target_compile_definitions(${target} PRIVATE MDP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_options(${target} PRIVATE -fsanitize=fuzzer)
endforeach()
