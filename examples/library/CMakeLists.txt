cmake_minimum_required(VERSION 3.16)
project(FloorExample CXX)

find_package(Subfloor 0.1 REQUIRED)
add_executable(floor_example main.cc)
target_link_libraries(floor_example PRIVATE Subfloor::Subfloor)
