# What `cmake --install` installs, in the components library, program and python.
include(CMakePackageConfigHelpers)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/specvmm)
install(TARGETS specvmm_library EXPORT specvmm COMPONENT library INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/specvmm TYPE INCLUDE COMPONENT library)
install(EXPORT specvmm NAMESPACE specvmm:: FILE specvmm-targets.cmake DESTINATION ${config_folder} COMPONENT library)
write_basic_package_version_file(specvmm-config-version.cmake COMPATIBILITY SameMajorVersion)
configure_file(tools/packaging/specvmm-config.cmake.in specvmm-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/specvmm-config.cmake ${PROJECT_BINARY_DIR}/specvmm-config-version.cmake
  DESTINATION ${config_folder} COMPONENT library)

if(TARGET specvmm_program)
  install(TARGETS specvmm_program COMPONENT program)
  # The helper looks for its package here, relative to itself.
  cmake_path(SET plot_folder NORMALIZE ${CMAKE_INSTALL_BINDIR}/../share/specvmm/plot)
  install(PROGRAMS src/python/specvmm-plot TYPE BIN COMPONENT program)
  install(DIRECTORY src/python/specvmm_plot DESTINATION ${plot_folder} COMPONENT program PATTERN __pycache__ EXCLUDE)
  if(TARGET specvmm_mpi)
    install(TARGETS specvmm_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR}/specvmm COMPONENT program)
  endif()
  install(FILES ${PROJECT_BINARY_DIR}/specvmm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
  install(FILES ${PROJECT_BINARY_DIR}/specvmm.bash RENAME specvmm
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT program)
  install(FILES README.md TYPE DOC COMPONENT program)
  install(DIRECTORY docs cases TYPE DOC COMPONENT program)
endif()

if(TARGET specvmm_python)
  # The prefix may be given as late as `cmake --install`. If the interpreter searches a folder under it, that
  # folder is used: Debian's differs between /usr and /usr/local.
  set(SPECVMM_PYTHON_FOLDER "" CACHE STRING "Where the Python package goes, under the prefix; empty to choose")
  get_target_property(searched specvmm_python SPECVMM_SITE_FOLDERS)
  get_target_property(python_version specvmm_python SPECVMM_PYTHON_VERSION)
  configure_file(tools/packaging/install_python.cmake.in install_python.cmake @ONLY)
  install(SCRIPT ${PROJECT_BINARY_DIR}/install_python.cmake COMPONENT python)
endif()

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  include(tools/packaging/deb.cmake)
endif()
