# The libraries for find_package(salvage), and the Debian package.
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/salvage)
install(TARGETS salvage_core salvage_runner EXPORT salvage)
install(EXPORT salvage NAMESPACE salvage:: FILE salvage-targets.cmake DESTINATION ${config_dir})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/core/include/ ${PROJECT_SOURCE_DIR}/runner/include/ TYPE INCLUDE)
write_basic_package_version_file(salvage-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES package/salvage-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/salvage-config-version.cmake
        DESTINATION ${config_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The salvage maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "A command-line runner, and a C++20 library with its CMake package.")
  # The program's shared libraries are found from the binary. These are what the static ones link to.
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libfmt-dev, libsleef-dev, libtbb-dev, libtomlplusplus-dev, pkg-config, zlib1g-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin")
  set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
  include(CPack)
endif()
