# The manual's examples, links and quotations.
add_test(NAME docs COMMAND $CACHE{Python_EXECUTABLE} -B -m unittest test_examples test_references
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_property(TEST docs PROPERTY ENVIRONMENT
  PYTHONPATH=${PROJECT_BINARY_DIR}/python SPECVMM=$<TARGET_FILE:specvmm_program>)
# It is long, and would otherwise start last.
set_property(TEST docs PROPERTY COST 20)
