# The predefined suites are compiled in, so the program has them wherever it is installed.
file(GLOB suite_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/experiments/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${suite_files})
set(SALVAGE_SUITES "")
foreach(file IN LISTS suite_files)
  get_filename_component(name ${file} NAME_WE)
  file(READ ${file} text)
  string(APPEND SALVAGE_SUITES "{\"${name}\", R\"suite(${text})suite\"},\n")
endforeach()
configure_file(suite/predefined.cpp.in predefined.cpp @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/runner/cli/[^/]*$")
add_library(salvage_runner STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/predefined.cpp)
add_library(salvage::runner ALIAS salvage_runner)
salvage_configure(salvage_runner)
set_target_properties(salvage_runner PROPERTIES EXPORT_NAME runner POSITION_INDEPENDENT_CODE ON)
target_include_directories(salvage_runner
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(salvage_runner
  PUBLIC salvage::core
  PRIVATE TBB::tbb Threads::Threads ZLIB::ZLIB Iconv::Iconv ${SALVAGE_TOML} $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
set_source_files_properties(folder/record.cpp PROPERTIES COMPILE_DEFINITIONS
  "SALVAGE_BOOST=\"${Boost_VERSION}\";SALVAGE_TBB=\"${TBB_VERSION}\";SALVAGE_SLEEF=\"${sleef_VERSION}\"")

if(SALVAGE_PROGRAM)
  add_subdirectory(cli)
endif()
if(NOT SKBUILD)
  include(package/install.cmake)
endif()
