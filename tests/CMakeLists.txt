find_package(doctest REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS core/*.cpp runner/*.cpp support/*.cpp)
add_executable(unit_tests ${sources})
salvage_configure(unit_tests)
target_compile_definitions(unit_tests PRIVATE SALVAGE_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
                           DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(unit_tests PRIVATE -O1)
target_link_libraries(unit_tests PRIVATE salvage::runner doctest::doctest Boost::headers
                      nlohmann_json::nlohmann_json TBB::tbb)

foreach(file IN LISTS sources)
  if(file MATCHES "/tests/((core|runner)/.*)_test.cpp$")
    add_test(NAME ${CMAKE_MATCH_1} COMMAND unit_tests --source-file=*${CMAKE_MATCH_1}_test.cpp)
    set_tests_properties(${CMAKE_MATCH_1} PROPERTIES LABELS unit
                         FAIL_REGULAR_EXPRESSION "test cases: +0 ")
  endif()
endforeach()

if(NOT SALVAGE_TESTS)
  return()
endif()
find_package(benchmark REQUIRED)

add_executable(evaluate tools/evaluate.cpp)
salvage_configure(evaluate)
target_link_libraries(evaluate PRIVATE salvage::core)

add_library(kill_at MODULE tools/kill_at.cpp)
salvage_configure_client(kill_at)

file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py ${PROJECT_SOURCE_DIR}/bindings/python/tests/test_*.py)
foreach(file IN LISTS scripts)
  get_filename_component(name ${file} NAME_WE)
  set(kind cli)
  if(file MATCHES "/bindings/python/tests/[^/]*$")
    set(kind python)
  endif()
  string(REPLACE "test_" "${kind}/" name ${name})
  set(pytest ${SALVAGE_PYTHON} -B -m pytest -q --tb=short -p no:cacheprovider ${file})
  add_test(NAME ${name} COMMAND ${pytest} -m "not long")
  file(STRINGS ${file} has_long_ones REGEX "pytest.mark.long")
  if(has_long_ones)
    add_test(NAME ${name}-long CONFIGURATIONS long COMMAND ${pytest} -m long)
    list(APPEND name ${name}-long)
  endif()
  set_tests_properties(${name} PROPERTIES LABELS ${kind} TIMEOUT 900 ENVIRONMENT
                       "SALVAGE=$<TARGET_FILE:salvage>;SALVAGE_EVALUATE=$<TARGET_FILE:evaluate>;PYTHONPATH=${PROJECT_BINARY_DIR}/python;R_LIBS=${PROJECT_BINARY_DIR}/r")
endforeach()

add_test(NAME r COMMAND ${SALVAGE_R} --no-echo -f testthat.R WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/bindings/r/tests)
set_tests_properties(r PROPERTIES LABELS r ENVIRONMENT "SALVAGE=$<TARGET_FILE:salvage>;R_LIBS=${PROJECT_BINARY_DIR}/r")

add_subdirectory(bench)
add_subdirectory(fuzz)
add_subdirectory(${PROJECT_SOURCE_DIR}/docs/examples examples)

# The program is a client of the public headers: with its settings, a private one is not found.
file(CONFIGURE OUTPUT private_header.cpp CONTENT "#include \"core/base/text.hpp\"\n")
add_library(private_header OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/private_header.cpp)
target_include_directories(private_header PRIVATE $<TARGET_PROPERTY:salvage_commands,INCLUDE_DIRECTORIES>)
add_test(NAME layers COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target private_header)
set_tests_properties(layers PROPERTIES PASS_REGULAR_EXPRESSION "text.hpp.*(No such file|not found)")

# Programs written against the release, which are never changed. The first needs the core alone.
foreach(file examples/recycle.cpp examples/study.cpp examples/replicate.cpp digits.cpp)
  get_filename_component(name ${file} NAME_WE)
  add_executable(released_${name} data/release/${file})
  target_compile_options(released_${name} PRIVATE -ffp-contract=off)
  target_link_libraries(released_${name} PRIVATE $<IF:$<STREQUAL:${name},recycle>,salvage::core,salvage::runner>)
endforeach()

# The program as a build without MPI makes it, from the same objects.
add_executable(salvage_without_mpi ${PROJECT_SOURCE_DIR}/runner/cli/mpi.cpp)
salvage_configure_client(salvage_without_mpi)
target_link_libraries(salvage_without_mpi PRIVATE salvage_commands salvage::runner)
