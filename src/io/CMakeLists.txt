# Case files and writers, with cases/*.toml compiled in.
find_package(tomlplusplus REQUIRED)

file(GLOB case_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cases/*.toml)
list(SORT case_files COMPARE NATURAL)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${case_files})
set(case_entries "")
foreach(file IN LISTS case_files)
  cmake_path(GET file STEM name)
  file(READ ${file} text)
  string(APPEND case_entries "      {\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
configure_file(builtin_cases.cpp.in builtin_cases.cpp @ONLY)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(specvmm_io STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/builtin_cases.cpp)
set_target_properties(specvmm_io PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(specvmm_io PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(specvmm_io PUBLIC specvmm::specvmm fmt::fmt PRIVATE tomlplusplus::tomlplusplus)
