cmake_minimum_required(VERSION 3.21)
project(salvage_examples CXX)

if(SALVAGE_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(salvage GIT_REPOSITORY ${SALVAGE_GIT_URL} GIT_TAG ${SALVAGE_GIT_TAG})
  FetchContent_MakeAvailable(salvage)
elseif(NOT TARGET salvage::runner)
  find_package(salvage REQUIRED)
endif()

add_executable(recycle recycle.cpp)
target_link_libraries(recycle PRIVATE salvage::core)

foreach(name draws folders batch study replicate)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE salvage::runner)
endforeach()
