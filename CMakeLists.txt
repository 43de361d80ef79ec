cmake_minimum_required(VERSION 3.20)
project(specvmm VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Spectral vanishing moment solver for fully nonlinear PDEs")

# Inside another project only the library is built, and no option goes into that project's cache.
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  option(SPECVMM_PROGRAM "Build the program" ON)
  option(SPECVMM_MPI "Build the program's MPI module, if MPI is found" ON)
  option(SPECVMM_PYTHON "Build the Python module" OFF)
  option(SPECVMM_INSTALL "Make the rules for installing and for CPack" ON)
  option(SPECVMM_TESTS "Build the tests" OFF)
  option(SPECVMM_BENCHMARKS "Build the benchmarks" OFF)
  option(SPECVMM_WERROR "Treat warnings as errors" OFF)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
else()
  # That project may have no build type, and the solver is far too slow without optimisation.
  add_compile_options("$<$<CONFIG:>:-O3;-DNDEBUG>")
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -fno-math-errno -fno-trapping-math
  $<$<BOOL:${SPECVMM_WERROR}>:-Werror>)

# With -DCMAKE_UNITY_BUILD=ON each folder is one translation unit, which reads the standard headers once. So a
# file-local name must be unique in its folder. Files with flags of their own are compiled apart.
if(CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
  # GCC takes an included source for a header, where a member of a file-local type would be a mistake.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()

# Asked for any version, Eigen takes it to rule out later major ones.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "specvmm needs Eigen 3.4 or later, but ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SPECVMM_FFTW REQUIRED IMPORTED_TARGET fftw3)
# fftw3_threads, which has the planner's lock, lies beside it.
target_link_directories(PkgConfig::SPECVMM_FFTW INTERFACE ${SPECVMM_FFTW_LIBRARY_DIRS})

add_library(specvmm_library STATIC)
# These folders only steer the work, and -O1 compiles them in half the time.
add_library(specvmm_steering OBJECT)
target_compile_options(specvmm_steering PRIVATE $<$<CONFIG:Release>:-O1>)
foreach(folder base spectral geometry formula data equations solvers galerkin refinement continuation studies)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${folder}/*.cpp)
  if(folder MATCHES "refinement|continuation|studies")
    target_sources(specvmm_steering PRIVATE ${sources})
  else()
    target_sources(specvmm_library PRIVATE ${sources})
  endif()
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH parent)
    cmake_path(GET parent FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endforeach()
# Eigen is slow to compile, and is best done in parallel with the rest.
set_source_files_properties(src/spectral/dense.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_library(specvmm::specvmm ALIAS specvmm_library)
set_target_properties(specvmm_library PROPERTIES
  OUTPUT_NAME specvmm EXPORT_NAME specvmm POSITION_INDEPENDENT_CODE ON UNITY_BUILD_MODE GROUP)
target_compile_features(specvmm_library PUBLIC cxx_std_20)
# .ci/sanitize optimises the library alone, to save time in compiling the rest.
set(sanitize_options $<$<CONFIG:Sanitize>:-O1>)
target_compile_options(specvmm_library PRIVATE -fno-semantic-interposition ${sanitize_options})
target_include_directories(specvmm_library
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE src)
target_link_libraries(specvmm_library
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> fmt::fmt fftw3_threads PkgConfig::SPECVMM_FFTW Threads::Threads)

set_target_properties(specvmm_steering PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD_MODE GROUP)
target_compile_features(specvmm_steering PRIVATE cxx_std_20)
target_compile_options(specvmm_steering PRIVATE -fno-semantic-interposition ${sanitize_options})
target_include_directories(specvmm_steering PRIVATE include src)
target_link_libraries(specvmm_steering PRIVATE fmt::fmt)
target_sources(specvmm_library PRIVATE $<TARGET_OBJECTS:specvmm_steering>)

# The kernel is compiled again for each wider instruction set, and one is chosen at run time.
set(kernel_sources src/spectral/kernels/contraction_kernel.cpp)
set_source_files_properties(${kernel_sources} PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  foreach(isa avx2 avx512)
    add_library(specvmm_kernels_${isa} OBJECT ${kernel_sources})
    set_target_properties(specvmm_kernels_${isa} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_compile_features(specvmm_kernels_${isa} PRIVATE cxx_std_20)
    target_compile_definitions(specvmm_kernels_${isa} PRIVATE SPECVMM_ISA=${isa})
    target_compile_options(specvmm_kernels_${isa} PRIVATE
      -mavx2 -mfma $<$<STREQUAL:${isa},avx512>:-mavx512f> ${sanitize_options})
    target_include_directories(specvmm_kernels_${isa} PRIVATE src)
    target_sources(specvmm_library PRIVATE $<TARGET_OBJECTS:specvmm_kernels_${isa}>)
  endforeach()
  target_compile_definitions(specvmm_library PRIVATE SPECVMM_X86_KERNELS)
endif()

if(SPECVMM_PROGRAM OR SPECVMM_PYTHON OR SPECVMM_INSTALL OR SPECVMM_TESTS)
  include(GNUInstallDirs)
endif()
add_subdirectory(src/io)
if(SPECVMM_PROGRAM OR SPECVMM_PYTHON OR SPECVMM_TESTS)
  add_subdirectory(src/app)
  add_subdirectory(src/cli)
endif()
if(SPECVMM_PYTHON)
  add_subdirectory(src/python)
endif()
if(SPECVMM_INSTALL)
  include(tools/packaging/install.cmake)
endif()

if(SPECVMM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(SPECVMM_BENCHMARKS)
  add_subdirectory(tools/benchmarks)
endif()
