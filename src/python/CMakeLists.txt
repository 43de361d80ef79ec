# The Python package, assembled in python/specvmm of the build tree.

# The first python3 on the PATH may lack NumPy, where Debian's own has it.
if(NOT Python_EXECUTABLE)
  foreach(candidate python3 /usr/bin/python3)
    execute_process(COMMAND ${candidate} -c "import numpy, sys; print(sys.executable, end='')"
      OUTPUT_VARIABLE found RESULT_VARIABLE failed ERROR_QUIET)
    if(NOT failed)
      set(Python_EXECUTABLE ${found} CACHE FILEPATH "The interpreter to build the module for" FORCE)
      break()
    endif()
  endforeach()
endif()
if(NOT Python_EXECUTABLE)
  message(FATAL_ERROR "SPECVMM_PYTHON needs a Python with NumPy (Debian: python3-numpy). "
    "Name one with -DPython_EXECUTABLE=PATH.")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/specvmm)
Python_add_library(specvmm_python MODULE WITH_SOABI module.cpp interpreter.cpp)
target_link_libraries(specvmm_python PRIVATE specvmm_app pybind11::headers)
target_link_options(specvmm_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
execute_process(COMMAND ${Python_EXECUTABLE} -c "import site; print(*site.getsitepackages(), sep=';', end='')"
  OUTPUT_VARIABLE site_folders)
set_target_properties(specvmm_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${package}> CXX_VISIBILITY_PRESET hidden
  SPECVMM_SITE_FOLDERS "${site_folders}" SPECVMM_PYTHON_VERSION ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})

# The commands' stub comes from the table of options, so it is written by the module itself.
file(GLOB sources CONFIGURE_DEPENDS specvmm/*.py specvmm/*.pyi specvmm/py.typed)
file(GLOB plot_sources CONFIGURE_DEPENDS specvmm_plot/*.py)
add_custom_command(OUTPUT ${package}/_commands.pyi
  COMMAND ${CMAKE_COMMAND} -E copy ${sources} ${package}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}/_plot/specvmm_plot
  COMMAND ${CMAKE_COMMAND} -E copy ${plot_sources} ${package}/_plot/specvmm_plot
  COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/specvmm-plot ${package}/_plot
  COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_BINARY_DIR}/python
    ${Python_EXECUTABLE} -B -m specvmm._write_stub ${package}/_commands.pyi
  DEPENDS specvmm_python ${sources} ${plot_sources} specvmm-plot
  COMMENT "Assembling the Python package" VERBATIM)
add_custom_target(specvmm_package ALL DEPENDS ${package}/_commands.pyi)
