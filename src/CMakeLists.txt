set(version_file ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(mdp_version BYPRODUCTS ${version_file} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION} -DOUTPUT=${version_file}
          -P ${PROJECT_SOURCE_DIR}/cmake/write_version.cmake)

add_library(mdp_objects OBJECT
  lattice/site_lists.cpp
  lattice/torus.cpp
  random/stream.cpp
  stats/autocorrelation.cpp
  stats/bins.cpp
  stats/diagnostics.cpp
  stats/joint_series.cpp
  stats/mass_ladder.cpp
  stats/ratio_estimate.cpp
  stats/ratio_series.cpp
  gauge/colour_matrix.cpp
  gauge/effective_link.cpp
  gauge/flux_field.cpp
  gauge/flux_weights.cpp
  gauge/gauge_sampler.cpp
  gauge/instanton.cpp
  gauge/link_kernels.cpp
  gauge/one_link_integral.cpp
  gauge/u1_kernels.cpp
  gauge/u1_sampler.cpp
  gauge/u1_twist.cpp
  gauge/wilson_loops.cpp
  matter/baryon_loops.cpp
  matter/corner_states.cpp
  matter/covering.cpp
  matter/decomposition.cpp
  matter/electron_loops.cpp
  matter/line_bridge.cpp
  matter/line_sum.cpp
  matter/meson_worm.cpp
  matter/sector_weights.cpp
  matter/static_line.cpp
  matter/tether.cpp
  matter/vacuum_pressure.cpp
  models/back_reaction.cpp
  models/direct_strong_coupling.cpp
  models/flux_loops.cpp
  models/flux_qed.cpp
  models/flux_system.cpp
  models/gauge_loops.cpp
  models/link_census.cpp
  models/loop_histogram.cpp
  models/measurements.cpp
  models/meson_correlator.cpp
  models/meson_pass.cpp
  models/model.cpp
  models/multicanonical.cpp
  models/pair_worm.cpp
  models/pure_gauge.cpp
  models/shadow_plaquette.cpp
  models/snapshot.cpp
  models/strong_coupling.cpp
  models/surface_worm.cpp
  models/zero_link_plaquette.cpp
  models/zero_link_qed.cpp
  exact/flux_sum.cpp
  exact/frontier.cpp
  exact/probes.cpp
  exact/site_algebra.cpp
  exact/site_order.cpp
  exact/solve.cpp
  exact/strong_coupling_sum.cpp
  io/atomic_file.cpp
  io/checkpoint_file.cpp
  io/checkpoint_set.cpp
  io/checksum.cpp
  io/config.cpp
  io/config_decoding.cpp
  io/config_difference.cpp
  io/config_keys.cpp
  io/config_reference.cpp
  io/config_text.cpp
  io/config_value.cpp
  io/configuration_files.cpp
  io/directory_lock.cpp
  io/hdf5_file.cpp
  io/manifest.cpp
  io/point_json.cpp
  io/result_file.cpp
  io/run_directory.cpp
  io/saved_chain.cpp
  io/scan.cpp
  io/series_file.cpp
  run/canonical_sums.cpp
  run/chain_plan.cpp
  run/chain_run.cpp
  run/checkpoint_keeper.cpp
  run/crew.cpp
  run/dispatcher.cpp
  run/exact.cpp
  run/integrated_sign.cpp
  run/job_pool.cpp
  run/machine.cpp
  run/point_analysis.cpp
  run/remote_desk.cpp
  run/reweighting.cpp
  run/run.cpp
  run/schedule.cpp
  run/status.cpp
  run/summary.cpp
  run/team_run.cpp
  run/warnings.cpp
  ${version_file})
add_dependencies(mdp_objects mdp_version)
set_target_properties(mdp_objects PROPERTIES POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
target_compile_options(mdp_objects PRIVATE -fno-semantic-interposition)
target_include_directories(mdp_objects PUBLIC ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mdp_objects PUBLIC Boost::headers Eigen3::Eigen fmt::fmt HDF5::HDF5 hwy::hwy
                      nlohmann_json::nlohmann_json Threads::Threads ZLIB::ZLIB)
mdp_compile_by_folder(mdp_objects)
# The kernels include themselves once for each instruction set, and the version changes with every commit.
set_source_files_properties(gauge/link_kernels.cpp gauge/u1_kernels.cpp gauge/wilson_loops.cpp ${version_file}
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The kernels keep vectors in structs, which the instruction sets of unknown length do not allow.
set_source_files_properties(gauge/link_kernels.cpp gauge/u1_kernels.cpp gauge/wilson_loops.cpp
  PROPERTIES COMPILE_DEFINITIONS
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

# Left to itself, GCC computes the lanes' addresses in a vector and then pays more to take them out again.
set_source_files_properties(gauge/link_kernels.cpp gauge/wilson_loops.cpp
  PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fno-tree-vectorize>)

# The public library is shared, so that a program needs none of its dependencies to build. Structs grow between
# versions, so each version is a library of its own.
add_library(mdp SHARED)
add_library(mdpworm::mdp ALIAS mdp)
set_target_properties(mdp PROPERTIES SOVERSION ${PROJECT_VERSION})
target_compile_features(mdp PUBLIC cxx_std_20)
target_include_directories(mdp PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(mdp PRIVATE mdp_objects)

# The same with its internal headers, for the program, the tests and the benchmarks.
add_library(mdp_internal STATIC)
target_link_libraries(mdp_internal PUBLIC mdp_objects)

add_library(mdp_cli STATIC cli/progress_display.cpp cli/table.cpp)
mdp_compile_by_folder(mdp_cli)
target_link_libraries(mdp_cli PUBLIC mdp_internal)

add_executable(mdpworm cli/commands.cpp cli/launcher.cpp cli/main.cpp)
target_link_libraries(mdpworm PRIVATE mdp_cli CLI11::CLI11)
if(MDP_MPI AND MPI_C_FOUND)
  # The C interface, without the C++ bindings that MPI has dropped.
  target_compile_definitions(mdpworm PRIVATE MDP_WITH_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(mdpworm PRIVATE MPI::MPI_C)
endif()
set_target_properties(mdpworm PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
