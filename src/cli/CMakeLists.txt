# The program. Boost is linked statically where it can be, which shortens start-up.
set(Boost_USE_STATIC_LIBS ON)
find_package(Boost CONFIG QUIET COMPONENTS program_options)
if(NOT TARGET Boost::program_options)
  set(Boost_USE_STATIC_LIBS OFF)
  find_package(Boost CONFIG REQUIRED COMPONENTS program_options)
endif()
find_package(nlohmann_json 3.9 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(specvmm_program ${sources})
set_target_properties(specvmm_program PROPERTIES
  OUTPUT_NAME specvmm RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_source_files_properties(help.cpp PROPERTIES COMPILE_DEFINITIONS SPECVMM_VERSION="${PROJECT_VERSION}")
# Nothing here is hot, and -O1 compiles faster.
target_compile_options(specvmm_program PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(specvmm_program PRIVATE specvmm_io Boost::program_options nlohmann_json::nlohmann_json)
target_link_libraries(specvmm_program PRIVATE ${CMAKE_DL_LIBS})

# Scans under mpirun load this module from the program's folder.
option(SPECVMM_MPI "Build the MPI module, if MPI is found" ON)
if(SPECVMM_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(SPECVMM_MPI AND MPI_CXX_FOUND)
  add_library(specvmm_mpi MODULE mpi/module.cpp)
  set_target_properties(specvmm_mpi PROPERTIES
    PREFIX "" OUTPUT_NAME specvmm-mpi LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_compile_features(specvmm_mpi PRIVATE cxx_std_20)
  target_link_libraries(specvmm_mpi PRIVATE MPI::MPI_CXX)
  add_dependencies(specvmm_program specvmm_mpi)
endif()
