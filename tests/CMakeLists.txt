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
mdp_optimize_lightly(quick_tests -O1)
target_link_libraries(quick_tests PRIVATE mdp_test_main)
gtest_discover_tests(quick_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES LABELS quick TIMEOUT 900)

add_executable(physics_tests ${physics_sources})
mdp_compile_together(physics_tests)
mdp_optimize_lightly(physics_tests -O0)
target_link_libraries(physics_tests PRIVATE mdp_test_main)
gtest_discover_tests(physics_tests DISCOVERY_MODE PRE_TEST TEST_FILTER -Long*:*FormsThatAgree*U2 NO_PRETTY_VALUES
                     PROPERTIES LABELS physics TIMEOUT 1800 ENVIRONMENT "RC_PARAMS=seed=1 max_success=15")
add_test(NAME long_statistics COMMAND physics_tests --gtest_filter=Long*:*RandomModels*:*FormsThatAgree* CONFIGURATIONS Long)
set_tests_properties(long_statistics PROPERTIES LABELS long TIMEOUT 7200)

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
# COST starts these long ones first, so that no core idles at the end.
foreach(folder_and_label cli:quick layout:layout models:layout analysis:analysis continuing:continuing install:install
                         clusters:clusters pyerrors:pyerrors)
  string(REPLACE ":" ";" parts ${folder_and_label})
  list(POP_FRONT parts folder label)
  add_test(NAME python_${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
           COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider -m "not slow" tests/${folder})
  set_tests_properties(python_${folder} PROPERTIES LABELS ${label} ENVIRONMENT "${environment}" COST 100)
endforeach()
# These two import the package with its compiled part, from the build tree.
foreach(folder python site)
  add_test(NAME python_${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
           COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider -m "not slow" -o pythonpath=
                   tests/${folder})
  set_tests_properties(python_${folder} PROPERTIES LABELS ${folder} COST 100
                       ENVIRONMENT "${environment};PYTHONPATH=${PROJECT_BINARY_DIR}/python;PYTHONDONTWRITEBYTECODE=1")
endforeach()
add_test(NAME long_fetch_content WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} CONFIGURATIONS Long
         COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider tests/install/long_fetch_content.py)
set_tests_properties(long_fetch_content PROPERTIES LABELS long ENVIRONMENT "${environment}")
