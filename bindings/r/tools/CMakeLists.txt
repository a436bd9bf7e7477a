cmake_minimum_required(VERSION 3.21)
project(salvage_for_r LANGUAGES CXX)

add_subdirectory(library)
include(makevars.cmake)
