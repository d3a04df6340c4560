cmake_minimum_required(VERSION 3.16)
project(damn_examples LANGUAGES C)

find_package(damn 1.1 REQUIRED)
add_executable(cg conjugate-gradients.c)
target_link_libraries(cg PRIVATE damn::damn m)
