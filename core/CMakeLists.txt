file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(salvage_core STATIC ${sources})
add_library(salvage::core ALIAS salvage_core)
salvage_configure(salvage_core)
target_compile_options(salvage_core PRIVATE -fno-semantic-interposition -fno-math-errno)
set_target_properties(salvage_core PROPERTIES EXPORT_NAME core POSITION_INDEPENDENT_CODE ON)
target_include_directories(salvage_core
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(salvage_core SYSTEM PRIVATE ${SALVAGE_RANDOM123_INCLUDE} ${SALVAGE_HIGHWAY_INCLUDE}
                           ${SALVAGE_EIGEN_INCLUDE} ${SALVAGE_FAST_FLOAT_INCLUDE})
target_link_libraries(salvage_core PRIVATE $<BUILD_INTERFACE:Boost::headers> PkgConfig::sleef)
