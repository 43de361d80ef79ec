# A user's project. It takes specvmm from the git repository at -DURL=..., or else from an installation.
cmake_minimum_required(VERSION 3.20)
project(consumer CXX)

if(URL)
  include(FetchContent)
  FetchContent_Declare(specvmm GIT_REPOSITORY ${URL} GIT_TAG ${TAG})
  FetchContent_MakeAvailable(specvmm)
else()
  find_package(specvmm 0.1 REQUIRED)
endif()

add_executable(main_job main_job.cpp)
target_link_libraries(main_job PRIVATE specvmm::specvmm)
