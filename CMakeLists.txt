cmake_minimum_required(VERSION 3.21)
project(salvage VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Accept-reject Monte Carlo that recycles its rejected draws")

option(SALVAGE_PROGRAM "Build the salvage program as well as the libraries" ${PROJECT_IS_TOP_LEVEL})
option(SALVAGE_PYTHON_MODULE "Build the Python package's module" OFF)
option(SALVAGE_TESTS "Build the tests and the benchmarks" OFF)
option(SALVAGE_UNIT_TESTS "Build the unit tests alone, which need neither Python nor R" OFF)
option(SALVAGE_FUZZ "Link the fuzzers of the tests with libFuzzer" OFF)
option(SALVAGE_UNITY "Compile each folder as one file, which halves the time from scratch" ON)
option(SALVAGE_STRICT "Treat the compiler's warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)

include(GNUInstallDirs)
include(third_party/dependencies.cmake)

# The settings of a client of the library, which can reach its public headers and no others.
# Contracting a*b + c would make the bits depend on the CPU.
function(salvage_configure_client target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-fast-math -Wall -Wextra -Wconversion -Wno-psabi
                         $<$<BOOL:${SALVAGE_STRICT}>:-Werror>
                         $<$<CONFIG:>:-O2>)  # in a project that sets no build type
  target_link_libraries(${target} PRIVATE ${SALVAGE_FMT})
endfunction()

# A kernel is a file that includes itself, once for each SIMD path. Its statements are in the order
# that hides their latency, which GCC would undo; and a precompiled header would put its own options
# back. The other files of a folder share most of their templates, and are compiled as one.
function(salvage_arrange target sources)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SALVAGE_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} marks REGEX "foreach_target|DOCTEST_CONFIG_IMPLEMENT")
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    if(NOT marks)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    elseif(marks MATCHES foreach_target AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
      set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                                  COMPILE_OPTIONS "-fno-tree-ter;-fno-tree-reassoc;${SALVAGE_HIGHWAY_GCC_OPTIONS}")
    endif()
  endforeach()
endfunction()

# The settings of the library itself, and of the tests of its parts.
function(salvage_configure target)
  salvage_configure_client(${target})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE ${SALVAGE_HIGHWAY_DEFINITIONS}
                             SALVAGE_VERSION="${PROJECT_VERSION}")
  get_target_property(sources ${target} SOURCES)
  list(LENGTH sources count)
  if(count GREATER 3)
    salvage_arrange(${target} "${sources}")
    target_precompile_headers(${target} PRIVATE ${PROJECT_SOURCE_DIR}/core/base/common.hpp)
  endif()
endfunction()

add_subdirectory(core)
add_subdirectory(runner)

if(SALVAGE_PYTHON_MODULE OR SALVAGE_TESTS)
  add_subdirectory(bindings/python)
endif()

if(SALVAGE_TESTS)
  add_subdirectory(bindings/r)
endif()

if(SALVAGE_TESTS OR SALVAGE_UNIT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
