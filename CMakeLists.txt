cmake_minimum_required(VERSION 3.21)
project(mdpworm VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "A worm-algorithm sampler for monomer-dimer-polygon ensembles of lattice gauge theory")

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests and the benchmarks" ON)
endif()
option(MDP_UNITY "Compile many sources as one file: a first build is three times faster, and later ones slower" ON)
option(MDP_MPI "Use MPI if it is installed" ON)
option(MDP_PYTHON_MODULE "Build the compiled part of the Python package, if pybind11 is installed" ON)
option(MDP_WERROR "Treat warnings as errors" OFF)
option(MDP_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  if(PROJECT_IS_TOP_LEVEL)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  else()
    add_compile_options(-O3 -DNDEBUG)  # the build type is the parent's to choose
  endif()
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${MDP_WERROR}>:-Werror>)
# Nothing reads errno after a square root. Products and sums are fused only where the code says so, which
# keeps a seed's numbers the same whatever -march a user adds.
add_compile_options(-fno-math-errno -ffp-contract=off)
# Complex numbers here are finite, so their products need no test for NaN.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
if(MDP_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)  # Eigen 5 does not count itself as 3.4 or later
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "mdpworm needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(fmt CONFIG REQUIRED)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(hwy CONFIG REQUIRED)
find_package(nlohmann_json 3.11 CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
if(MDP_MPI)
  find_package(MPI COMPONENTS C)
endif()

include(GNUInstallDirs)
include(cmake/registry.cmake)
include(cmake/unity.cmake)
add_subdirectory(src)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/python.cmake)
  include(cmake/install.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
