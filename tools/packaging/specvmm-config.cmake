# find_package(specvmm) gives the target specvmm::specvmm. It is a static library, so what it links is needed too.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(Threads)
find_dependency(PkgConfig)
pkg_check_modules(SPECVMM_FFTW QUIET IMPORTED_TARGET fftw3)
pkg_check_modules(SPECVMM_MINIZIP QUIET IMPORTED_TARGET minizip)
if(NOT SPECVMM_FFTW_FOUND OR NOT SPECVMM_MINIZIP_FOUND)
  set(specvmm_FOUND FALSE)
  set(specvmm_NOT_FOUND_MESSAGE
    "specvmm needs FFTW and minizip (Debian: libfftw3-dev, libminizip-dev), and pkg-config did not find both")
  return()
endif()
include(${CMAKE_CURRENT_LIST_DIR}/specvmm-targets.cmake)
