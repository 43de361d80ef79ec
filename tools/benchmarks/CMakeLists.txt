# OpenBLAS is the yardstick here; the library does not link it.
find_package(benchmark REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
add_executable(bench_kernels kernels.cpp operators.cpp)
target_include_directories(bench_kernels PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(bench_kernels PRIVATE specvmm::specvmm benchmark::benchmark PkgConfig::OPENBLAS)
