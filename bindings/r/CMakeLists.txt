# For the tests: installs the package in build/r, on the library that is built here.
include(tools/makevars.cmake)
find_program(SALVAGE_R R REQUIRED)

file(GLOB_RECURSE files CONFIGURE_DEPENDS R/* man/* src/*pp DESCRIPTION NAMESPACE configure)
set(copy ${CMAKE_CURRENT_BINARY_DIR}/salvage)
set(installed ${PROJECT_BINARY_DIR}/r/salvage/DESCRIPTION)
add_custom_command(OUTPUT ${installed} DEPENDS ${files} salvage_runner salvage_core
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${copy}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${PROJECT_BINARY_DIR}/r
  COMMAND cp -RL ${CMAKE_CURRENT_SOURCE_DIR} ${copy}
  COMMAND ${CMAKE_COMMAND} -E env SALVAGE_MAKEVARS=${CMAKE_CURRENT_BINARY_DIR}/Makevars
          R_MAKEVARS_USER=${CMAKE_CURRENT_BINARY_DIR}/flags
          ${SALVAGE_R} CMD INSTALL --no-byte-compile --library=${PROJECT_BINARY_DIR}/r ${copy})
add_custom_target(salvage_r ALL DEPENDS ${installed})

execute_process(COMMAND ${SALVAGE_R} --no-echo -e "cat(R.home('include'), system.file('include', package = 'cpp11'), sep = ';')"
                OUTPUT_VARIABLE r_headers)
list(JOIN r_headers " -isystem " r_flags)
file(GENERATE OUTPUT flags CONTENT
     "CXX20FLAGS = -O0 -Wall -Wextra -Wconversion $<$<BOOL:${SALVAGE_STRICT}>:-Werror> -isystem ${r_flags}\n")

# This is never built. It tells clang-tidy how the files are compiled.
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_library(salvage_r_sources OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(salvage_r_sources PRIVATE salvage::runner)
target_include_directories(salvage_r_sources SYSTEM PRIVATE ${r_headers})
target_compile_features(salvage_r_sources PRIVATE cxx_std_20)
