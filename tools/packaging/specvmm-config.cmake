# find_package(specvmm) gives the target specvmm::specvmm. It is a static library, so what it links is needed too.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(Threads)
find_dependency(ZLIB)
include(${CMAKE_CURRENT_LIST_DIR}/specvmm-targets.cmake)
