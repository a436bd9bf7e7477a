# Outside a wheel the system's Python comes first: it is the one that the system's packages are for.
if(SKBUILD)
  set(SALVAGE_PYTHON ${PYTHON_EXECUTABLE})
endif()
find_program(SALVAGE_PYTHON python3 HINTS /usr/bin REQUIRED)
set(Python_EXECUTABLE ${SALVAGE_PYTHON})
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
                OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.10 CONFIG REQUIRED HINTS ${pybind11_hint})

pybind11_add_module(salvage_python NO_EXTRAS native/module.cpp)
salvage_configure_client(salvage_python)
target_link_libraries(salvage_python PRIVATE salvage::runner)
target_compile_options(salvage_python PRIVATE -O1)
# Another extension in the process may have its own versions of our libraries' templates.
target_link_options(salvage_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
set_target_properties(salvage_python PROPERTIES OUTPUT_NAME _native)

if(SKBUILD)
  include(wheel.cmake)
  return()
endif()

# With build/python on its path, Python imports the package as it stands in the checkout.
set(package ${PROJECT_BINARY_DIR}/python/salvage)
set_target_properties(salvage_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/salvage salvage/*.py* salvage/py.typed)
foreach(name IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/salvage/${name} ${package}/${name} SYMBOLIC)
endforeach()
