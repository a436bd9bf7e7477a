# The libraries are static, so what they link to must be found too. Our headers need none of it.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(Threads)
find_dependency(TBB)
find_dependency(tomlplusplus)
find_dependency(ZLIB)
find_dependency(Iconv)
find_dependency(PkgConfig)
pkg_check_modules(sleef REQUIRED IMPORTED_TARGET sleef)

include(${CMAKE_CURRENT_LIST_DIR}/salvage-targets.cmake)
