# Installs to a temporary prefix, and uses what is there. tools/check-install tries the slower routes.
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
add_test(NAME install COMMAND Python3::Interpreter -B -m unittest test_install test_sources
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_property(TEST install PROPERTY ENVIRONMENT SPECVMM_BUILD=${PROJECT_BINARY_DIR} CMAKE=${CMAKE_COMMAND}
  CXX=${CMAKE_CXX_COMPILER} "CXXFLAGS=${CMAKE_CXX_FLAGS}"
  "MODULE_PYTHON=$<$<TARGET_EXISTS:specvmm_python>:$CACHE{Python_EXECUTABLE}>")
