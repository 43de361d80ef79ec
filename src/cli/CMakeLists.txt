# The program. Boost is linked statically where it can be, which shortens start-up.
set(Boost_USE_STATIC_LIBS ON)
find_package(Boost CONFIG QUIET COMPONENTS program_options)
if(NOT TARGET Boost::program_options)
  set(Boost_USE_STATIC_LIBS OFF)
  find_package(Boost CONFIG REQUIRED COMPONENTS program_options)
endif()
find_package(nlohmann_json 3.9 REQUIRED)

# Libraries outside the system's folders, as in a conda environment, must still be found once this is installed.
if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(specvmm_program ${sources})
set_target_properties(specvmm_program PROPERTIES
  OUTPUT_NAME specvmm RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/specvmm)
target_compile_definitions(specvmm_program PRIVATE SPECVMM_MODULE_FOLDER="${module_folder}")
target_link_libraries(specvmm_program
  PRIVATE specvmm_app Boost::program_options nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

add_subdirectory(reference)

# Pictures are drawn by a helper in the program's folder, which finds its package from there.
configure_file(${PROJECT_SOURCE_DIR}/src/python/specvmm-plot ${PROJECT_BINARY_DIR}/specvmm-plot COPYONLY)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/plot)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/src/python/specvmm_plot ${PROJECT_BINARY_DIR}/plot/specvmm_plot SYMBOLIC)

# Scans under mpirun load this module.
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
