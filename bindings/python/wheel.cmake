# The wheel holds the module, the program, and the shared libraries that a bare system lacks.
set_target_properties(salvage_python PROPERTIES INSTALL_RPATH $ORIGIN/libraries)
set_target_properties(salvage PROPERTIES INSTALL_RPATH $ORIGIN/../libraries)
install(TARGETS salvage_python DESTINATION .)
install(TARGETS salvage DESTINATION bin)

# A wheel cannot hold links, so each library is copied under the name that it is loaded by.
install(CODE [[
  file(GET_RUNTIME_DEPENDENCIES MODULES $<TARGET_FILE:salvage_python> EXECUTABLES $<TARGET_FILE:salvage>
       RESOLVED_DEPENDENCIES_VAR libraries
       PRE_INCLUDE_REGEXES "^lib(fmt|sleef|tbb|tlfloat|tomlplusplus|z[.])" PRE_EXCLUDE_REGEXES ".")
  foreach(library IN LISTS libraries)
    get_filename_component(name ${library} NAME)
    file(REAL_PATH ${library} original)
    file(INSTALL ${original} DESTINATION ${CMAKE_INSTALL_PREFIX}/libraries RENAME ${name})
  endforeach()
]])

# The notices of what is linked or compiled in, where the system keeps them as Debian does.
file(STRINGS ${PROJECT_SOURCE_DIR}/third_party/packages.txt packages REGEX "^(build|python) .*(lib|json|pybind).*-dev$")
list(TRANSFORM packages REPLACE "^[a-z]+ +" "")
foreach(package IN LISTS packages)
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(REAL_PATH /usr/share/doc/${package}/copyright notice)
    install(FILES ${notice} DESTINATION libraries/notices RENAME ${package}.txt)
  endif()
endforeach()
