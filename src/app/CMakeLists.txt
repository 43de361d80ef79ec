# The commands, which the program and the Python module both run, with cases/*.toml compiled in.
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
configure_file(input/builtin_cases.cpp.in builtin_cases.cpp @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(specvmm_app STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/builtin_cases.cpp)
set_target_properties(specvmm_app PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()
# Its `using enum` would hide the library's functions from the other files.
set_source_files_properties(options.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Nothing here is hot, and -O1 compiles faster.
target_compile_options(specvmm_app PUBLIC $<$<CONFIG:Release>:-O1>)
target_compile_definitions(specvmm_app INTERFACE SPECVMM_VERSION="${PROJECT_VERSION}")
target_link_libraries(specvmm_app PUBLIC specvmm_io PRIVATE tomlplusplus::tomlplusplus)
