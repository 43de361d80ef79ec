cmake_minimum_required(VERSION 3.20)
project(specvmm VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Spectral vanishing moment solver for fully nonlinear PDEs")

option(SPECVMM_TESTS "Build the tests" OFF)
option(SPECVMM_BENCHMARKS "Build the benchmarks" OFF)
option(SPECVMM_WERROR "Treat warnings as errors" OFF)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -fno-math-errno -fno-trapping-math
  $<$<BOOL:${SPECVMM_WERROR}>:-Werror>)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)

set(library_folders base spectral formula equations solvers galerkin studies)
list(TRANSFORM library_folders REPLACE ".+" "src/\\0/*.cpp")
file(GLOB library_sources CONFIGURE_DEPENDS ${library_folders})
add_library(specvmm_library STATIC ${library_sources})
add_library(specvmm::specvmm ALIAS specvmm_library)
set_target_properties(specvmm_library PROPERTIES
  OUTPUT_NAME specvmm EXPORT_NAME specvmm POSITION_INDEPENDENT_CODE ON)
target_compile_features(specvmm_library PUBLIC cxx_std_20)
target_compile_options(specvmm_library PRIVATE -fno-semantic-interposition)
target_include_directories(specvmm_library
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE src)
target_link_libraries(specvmm_library PRIVATE Eigen3::Eigen fmt::fmt PkgConfig::FFTW Threads::Threads)

# The kernels are compiled again for each wider instruction set: see src/base/instruction_set.hpp.
set(kernel_sources src/base/vector_kernel.cpp src/spectral/contraction_kernel.cpp)
set_source_files_properties(${kernel_sources} PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  foreach(isa avx2 avx512)
    add_library(kernels_${isa} OBJECT ${kernel_sources})
    set_target_properties(kernels_${isa} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_compile_features(kernels_${isa} PRIVATE cxx_std_20)
    target_compile_definitions(kernels_${isa} PRIVATE SPECVMM_ISA=${isa})
    target_compile_options(kernels_${isa} PRIVATE -mavx2 -mfma $<$<STREQUAL:${isa},avx512>:-mavx512f>)
    target_include_directories(kernels_${isa} PRIVATE src)
    target_sources(specvmm_library PRIVATE $<TARGET_OBJECTS:kernels_${isa}>)
  endforeach()
  target_compile_definitions(specvmm_library PRIVATE SPECVMM_X86_KERNELS)
endif()

add_subdirectory(src/io)
add_subdirectory(src/cli)

if(SPECVMM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(SPECVMM_BENCHMARKS)
  add_subdirectory(tools/benchmarks)
endif()
