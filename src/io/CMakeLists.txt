# Text and formats are part of the library. Gridded data needs libpng, and only the commands read it.
file(GLOB sources CONFIGURE_DEPENDS *.cpp text/*.cpp formats/*.cpp)
target_sources(specvmm_library PRIVATE ${sources})
set_source_files_properties(${sources} TARGET_DIRECTORY specvmm_library PROPERTIES UNITY_GROUP io)
target_include_directories(specvmm_library SYSTEM PRIVATE ${ZLIB_INCLUDE_DIRS})

# specvmm_link_archives(TARGET SHARED ARCHIVE...) links the target to a library. This project's programs take
# the static archives where they can, which shortens start-up. Modules and other projects take the shared one.
function(specvmm_link_archives target shared)
  set(archives "")
  foreach(name IN LISTS ARGN)
    find_library(SPECVMM_STATIC_${name} lib${name}.a)
    list(APPEND archives ${SPECVMM_STATIC_${name}})
  endforeach()
  if(NOT SPECVMM_PROGRAM OR NOT CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR OR archives MATCHES NOTFOUND)
    target_link_libraries(${target} INTERFACE $<LINK_ONLY:${shared}>)
    return()
  endif()
  set(is_program $<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>)
  foreach(archive IN LISTS archives)
    target_link_libraries(${target} INTERFACE $<BUILD_INTERFACE:$<${is_program}:${archive}>>)
  endforeach()
  target_link_libraries(${target} INTERFACE
    $<BUILD_INTERFACE:$<$<NOT:${is_program}>:${shared}>> $<INSTALL_INTERFACE:$<LINK_ONLY:${shared}>>)
endfunction()

specvmm_link_archives(specvmm_library ZLIB::ZLIB z)

if(SPECVMM_PROGRAM OR SPECVMM_PYTHON OR SPECVMM_TESTS)
  find_package(PNG REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS gridded/*.cpp)
  add_library(specvmm_io STATIC ${sources})
  set_target_properties(specvmm_io PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_include_directories(specvmm_io PUBLIC ${PROJECT_SOURCE_DIR}/src)
  target_include_directories(specvmm_io SYSTEM PRIVATE ${PNG_INCLUDE_DIRS})
  target_link_libraries(specvmm_io PUBLIC specvmm::specvmm fmt::fmt)
  specvmm_link_archives(specvmm_io "${PNG_LIBRARY}" png z)
endif()
