# Tests of the Python package in the build tree: tests/python/test_commands.py becomes the test python_commands.
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM module)
  string(REGEX REPLACE "^test_" "python_" name ${module})
  add_test(NAME ${name} COMMAND $CACHE{Python_EXECUTABLE} -B -m unittest ${module}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST ${name} PROPERTY ENVIRONMENT
    PYTHONPATH=${PROJECT_BINARY_DIR}/python SPECVMM=$<TARGET_FILE:specvmm_program>)
endforeach()
