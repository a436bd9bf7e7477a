# Tells R's own build where the library is, and what it links to.
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Iconv REQUIRED)
find_package(tomlplusplus REQUIRED)
list(JOIN sleef_LDFLAGS " " libraries)
foreach(library TBB::tbb fmt::fmt ZLIB::ZLIB Iconv::Iconv tomlplusplus::tomlplusplus)
  get_target_property(type ${library} TYPE)
  if(NOT type STREQUAL INTERFACE_LIBRARY)
    string(APPEND libraries " '$<TARGET_FILE:${library}>'")
  endif()
endforeach()
file(GENERATE OUTPUT Makevars CONTENT
"CXX_STD = CXX20
PKG_CPPFLAGS = -I'${salvage_SOURCE_DIR}/core/include' -I'${salvage_SOURCE_DIR}/runner/include'
PKG_LIBS = '$<TARGET_FILE:salvage_runner>' '$<TARGET_FILE:salvage_core>' ${libraries} -pthread \\
  $<$<PLATFORM_ID:Linux>:-Wl,--exclude-libs,ALL>
")
