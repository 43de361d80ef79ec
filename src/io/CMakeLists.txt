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

# Programs take libpng statically where they can, which shortens start-up. Modules need the shared one.
find_package(PNG REQUIRED)
find_library(SPECVMM_STATIC_PNG libpng.a)
find_library(SPECVMM_STATIC_ZLIB libz.a)
target_include_directories(specvmm_io SYSTEM PRIVATE ${PNG_INCLUDE_DIRS})
if(SPECVMM_STATIC_PNG AND SPECVMM_STATIC_ZLIB)
  set(is_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
  target_link_libraries(specvmm_io INTERFACE
    $<IF:${is_program},${SPECVMM_STATIC_PNG},PNG::PNG> $<${is_program}:${SPECVMM_STATIC_ZLIB}>)
else()
  target_link_libraries(specvmm_io PRIVATE PNG::PNG)
endif()
