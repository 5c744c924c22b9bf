set(version_file ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(mdp_version BYPRODUCTS ${version_file} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION} -DOUTPUT=${version_file}
          -P ${PROJECT_SOURCE_DIR}/cmake/write_version.cmake)

# The registry: a folder of models/ to a line, in the order of the manual.
set(MDP_MODELS
  qcd
  strong_coupling
  continuous_time
  qed
  pure_gauge)
set(MDP_MODELS ${MDP_MODELS} PARENT_SCOPE)

list(TRANSFORM MDP_MODELS PREPEND models/ OUTPUT_VARIABLE model_folders)
set(patterns core series estimates chain gauge quarks methods config io run ${model_folders})
list(TRANSFORM patterns APPEND /*.cpp)
file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS ${patterns})
file(GLOB shared_by_models RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS models/*.cpp)
list(APPEND sources ${shared_by_models})

# What handles configs and files runs for a moment, and is mostly the templates of one JSON library. It is compiled
# once, and lightly.
set(handles_text "^(config|io|run)/|/(model|key|common_keys|measured_observables|registry|nearness)[.]cpp$")
set(text_sources ${sources})
list(FILTER text_sources INCLUDE REGEX ${handles_text})
list(FILTER sources EXCLUDE REGEX ${handles_text})

add_library(mdp_dependencies INTERFACE)
target_include_directories(mdp_dependencies INTERFACE ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mdp_dependencies INTERFACE Boost::headers Eigen3::Eigen fmt::fmt HDF5::HDF5 hwy::hwy
                      nlohmann_json::nlohmann_json Threads::Threads ZLIB::ZLIB)

add_library(mdp_numerics OBJECT ${sources} ${version_file})
add_dependencies(mdp_numerics mdp_version)
mdp_compile_by_folder(mdp_numerics)
add_library(mdp_text OBJECT ${text_sources})
mdp_compile_together(mdp_text)
mdp_optimize_lightly(mdp_text -O1)
foreach(target mdp_numerics mdp_text)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_link_libraries(${target} PUBLIC mdp_dependencies)
endforeach()

# The kernels include themselves once for each instruction set, and the version changes with every commit.
set(matrix_kernels gauge/kernels/link_kernels.cpp gauge/wilson_loops.cpp gauge/hmc/dirac_kernels.cpp
                   gauge/hmc/dynamics_kernels.cpp)
set(kernels core/instruction_set.cpp gauge/kernels/u1_kernels.cpp ${matrix_kernels})
set_source_files_properties(${kernels} ${version_file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The kernels keep vectors in structs, which the instruction sets of unknown length do not allow.
set_source_files_properties(${kernels} PROPERTIES COMPILE_DEFINITIONS
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

# Left to itself, GCC computes the lanes' addresses in a vector and then pays more to take them out again.
set_source_files_properties(${matrix_kernels} PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fno-tree-vectorize>)

# Unrolled with checks for undefined behaviour in every step, these would take a quarter of an hour to compile.
if(MDP_SANITIZE)
  set_property(SOURCE ${matrix_kernels} APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=undefined)
endif()

# The public library is shared, so that a program needs none of its dependencies to build. Structs grow between
# versions, so each version is a library of its own.
mdp_write_registry(registry ${MDP_MODELS})
add_library(mdp SHARED ${registry})
add_library(mdpworm::mdp ALIAS mdp)
set_target_properties(mdp PROPERTIES SOVERSION ${PROJECT_VERSION})
target_compile_features(mdp PUBLIC cxx_std_20)
target_include_directories(mdp PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(mdp PRIVATE mdp_numerics mdp_text)

# The same with its internal headers, for the program, the tests and the benchmarks.
add_library(mdp_internal STATIC ${registry})
target_link_libraries(mdp_internal PUBLIC mdp_numerics mdp_text)

add_library(mdp_cli STATIC cli/agreement.cpp cli/commands.cpp cli/launch.cpp cli/launcher.cpp
            cli/progress_display.cpp cli/table.cpp)
mdp_compile_together(mdp_cli)
mdp_optimize_lightly(mdp_cli -O1)
set_target_properties(mdp_internal mdp_cli PROPERTIES POSITION_INDEPENDENT_CODE ON)  # for the Python module
target_link_libraries(mdp_cli PUBLIC mdp_internal)
if(MDP_MPI AND MPI_C_FOUND)
  # The C interface, without the C++ bindings that MPI has dropped.
  target_compile_definitions(mdp_cli PRIVATE MDP_WITH_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(mdp_cli PRIVATE MPI::MPI_C)
endif()

# A library, so that a test can link it with other models.
add_library(mdp_main OBJECT cli/main.cpp)
target_link_libraries(mdp_main PUBLIC mdp_cli PRIVATE CLI11::CLI11)
mdp_optimize_lightly(mdp_main -O1)

add_executable(mdpworm)
target_link_libraries(mdpworm PRIVATE mdp_main)
set_target_properties(mdpworm PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
