file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_io ${sources})
target_link_libraries(test_io PRIVATE test_main specvmm_io)
add_test(NAME io COMMAND test_io)
