cmake_minimum_required(VERSION 3.21)
project(first_chain CXX)

if(MDPWORM_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(mdpworm GIT_REPOSITORY ${MDPWORM_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(mdpworm)
else()
  find_package(mdpworm REQUIRED)
endif()

add_executable(first_chain first_chain.cpp)
target_link_libraries(first_chain PRIVATE mdpworm::mdp)
