find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)

include(GoogleTest)

add_library(mdp_test_support STATIC support/sampling.cpp support/scalar_u1.cpp)
add_library(mdp_test_main OBJECT support/main.cpp)
target_link_libraries(mdp_test_main PUBLIC mdp_test_support rapidcheck)
target_include_directories(mdp_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mdp_test_support PUBLIC mdp_cli GTest::gmock)
target_compile_definitions(mdp_test_support PUBLIC MDP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Labels: quick tests take seconds, physics tests a few minutes in all, and long tests are run on request.
file(GLOB_RECURSE quick_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *_test.cpp)
set(physics_sources ${quick_sources})
list(FILTER quick_sources EXCLUDE REGEX ^physics/)
list(FILTER physics_sources INCLUDE REGEX ^physics/)

add_executable(quick_tests ${quick_sources})
mdp_compile_together(quick_tests 20)
if(NOT MDP_SANITIZE)  # which would not optimize them at all, though they run the worms' templates
  mdp_optimize_lightly(quick_tests -O1)
endif()
target_link_libraries(quick_tests PRIVATE mdp_test_main)
gtest_discover_tests(quick_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES LABELS quick TIMEOUT 900)

add_executable(physics_tests ${physics_sources})
mdp_compile_together(physics_tests)
mdp_optimize_lightly(physics_tests -O0)
if(NOT MDP_SANITIZE)  # this one integrates determinants, which would take minutes
  set_source_files_properties(physics/two_flavours_test.cpp PROPERTIES COMPILE_OPTIONS -O2)
endif()
target_link_libraries(physics_tests PRIVATE mdp_test_main)
gtest_discover_tests(physics_tests DISCOVERY_MODE PRE_TEST TEST_FILTER -Long* NO_PRETTY_VALUES
                     PROPERTIES LABELS physics TIMEOUT 1800)
add_test(NAME long_statistics COMMAND physics_tests --gtest_filter=Long* CONFIGURATIONS Long)
set_tests_properties(long_statistics PROPERTIES LABELS long TIMEOUT 21600)

add_subdirectory(fuzz)

# The program with one more folder and one more name in its registry, as docs/architecture.md adds a model.
mdp_write_registry(registry ${MDP_MODELS} spins)
add_executable(mdpworm_with_spins ${registry} models/spins/model.cpp)
target_link_libraries(mdpworm_with_spins PRIVATE mdp_main)
mdp_optimize_lightly(mdpworm_with_spins -O0)

set(MDP_PYERRORS_PYTHON ${PROJECT_SOURCE_DIR}/build/pyerrors/bin/python CACHE STRING "A Python that has pyerrors")
set(environment PYERRORS_PYTHON=${MDP_PYERRORS_PYTHON} MDPWORM=$<TARGET_FILE:mdpworm>
                CMAKE=${CMAKE_COMMAND} MDPWORM_WITH_SPINS=$<TARGET_FILE:mdpworm_with_spins>)
if(MDP_MPI AND MPI_C_FOUND)
  list(APPEND environment MPIEXEC=${MPIEXEC_EXECUTABLE})
endif()
# mdp_add_pytest(NAME LABEL ARGUMENT...). COST starts these long ones first, so that no core idles at the end.
function(mdp_add_pytest name label)
  if(label STREQUAL long)
    set(only CONFIGURATIONS Long)
  endif()
  add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} ${only}
           COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS ${label} ENVIRONMENT "${environment}" COST 100)
endfunction()

foreach(folder_and_label cli:quick layout:layout models:layout analysis:analysis continuing:continuing install:install
                         clusters:clusters pyerrors:pyerrors)
  string(REPLACE ":" ";" parts ${folder_and_label})
  list(POP_FRONT parts folder label)
  mdp_add_pytest(python_${folder} ${label} -m "not slow" tests/${folder})
endforeach()
mdp_add_pytest(long_continuing long -m slow tests/continuing)
mdp_add_pytest(long_install long -m slow tests/install)
mdp_add_pytest(long_fetch_content long tests/install/long_fetch_content.py)

# These import the package with its compiled part, from the build tree.
list(APPEND environment PYTHONPATH=${PROJECT_BINARY_DIR}/python PYTHONDONTWRITEBYTECODE=1)
mdp_add_pytest(python_python python -o pythonpath= tests/python --ignore tests/python/test_critical.py
               --ignore tests/python/test_corners.py)
mdp_add_pytest(python_critical python -o pythonpath= tests/python/test_critical.py)
mdp_add_pytest(python_corners python -o pythonpath= tests/python/test_corners.py)
mdp_add_pytest(python_site site -o pythonpath= tests/site)
mdp_add_pytest(python_observables physics -o pythonpath= -m "not slow" tests/observables)
mdp_add_pytest(long_observables long -o pythonpath= -m slow tests/observables)
