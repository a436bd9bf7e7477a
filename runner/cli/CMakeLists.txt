file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/mpi.cpp$")
add_library(salvage_commands OBJECT ${sources})
salvage_configure_client(salvage_commands)
salvage_arrange(salvage_commands "${sources}")
target_link_libraries(salvage_commands PRIVATE salvage::runner CLI11::CLI11 TBB::tbb)
# Parsing the command line is worth little of the optimiser's time. But the linker gives these files'
# copies of the standard templates to the library too, so they must have some.
target_compile_options(salvage_commands PRIVATE -O1)
target_precompile_headers(salvage_commands PRIVATE terminal.hpp)

add_executable(salvage mpi.cpp)
salvage_configure_client(salvage)
target_link_libraries(salvage PRIVATE salvage_commands salvage::runner)
set_target_properties(salvage PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(SALVAGE_MPI AND MPI_CXX_FOUND)
  target_link_libraries(salvage PRIVATE MPI::MPI_CXX)
  target_compile_definitions(salvage PRIVATE SALVAGE_HAS_MPI=1)
endif()

if(SKBUILD)
  return()  # bindings/python puts the program in the wheel
endif()

# The program writes its own manual page and completion, so neither can fall out of date.
add_custom_command(TARGET salvage POST_BUILD
  COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:salvage> manual > salvage.1
  COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:salvage> completion > salvage.bash)
install(TARGETS salvage)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/salvage.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/salvage.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME salvage)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
