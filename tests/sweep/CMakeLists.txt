# The sweep of random problems: a quick part of it is in test_studies, and tools/sweep runs it in full.
add_library(sweep_problems STATIC problems.cpp curved.cpp everyday.cpp sides.cpp singularities.cpp studies.cpp
            verdict.cpp)
target_link_libraries(sweep_problems PUBLIC specvmm::specvmm fmt::fmt)
target_include_directories(sweep_problems PUBLIC .. PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_options(sweep_problems PUBLIC $<$<CONFIG:Release>:-O1>)
target_link_libraries(test_studies PRIVATE sweep_problems)

add_executable(sweep main.cpp)
target_link_libraries(sweep PRIVATE sweep_problems)
