# The man page and the bash completion, written from the tables of commands and options.
add_executable(specvmm_reference main.cpp)
target_link_libraries(specvmm_reference PRIVATE specvmm_app)
set(pages ${PROJECT_BINARY_DIR}/specvmm.1 ${PROJECT_BINARY_DIR}/specvmm.bash)
add_custom_command(OUTPUT ${pages} COMMAND specvmm_reference ${PROJECT_VERSION} ${pages}
  DEPENDS specvmm_reference COMMENT "Writing the man page and the bash completion" VERBATIM)
add_custom_target(specvmm_pages ALL DEPENDS ${pages})
