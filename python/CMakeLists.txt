# The native library of the Python package. Without a C++ compiler this fails, and pyproject.toml installs the rest.
cmake_minimum_required(VERSION 3.18)
project(damn_matrix LANGUAGES CXX)

# An sdist carries a copy of the sources.
if(EXISTS "${PROJECT_SOURCE_DIR}/native")
  set(native "${PROJECT_SOURCE_DIR}/native")
else()
  set(native "${PROJECT_SOURCE_DIR}/../native")
endif()
file(GLOB sources CONFIGURE_DEPENDS "${native}/python/*.cc" "${native}/spmv/*.cc" "${native}/support/*.cc")

find_package(Threads REQUIRED)
add_library(kernels MODULE ${sources})
target_compile_features(kernels PRIVATE cxx_std_17)
target_include_directories(kernels PRIVATE "${native}")
target_link_libraries(kernels PRIVATE Threads::Threads)
# The kernels are tuned at -O2, where CMake would take -O3.
target_compile_options(kernels PRIVATE -O2)
# The name is the same on every system, and is not one that Python would try to import.
set_target_properties(kernels PROPERTIES OUTPUT_NAME damn-kernels PREFIX lib SUFFIX .so CXX_VISIBILITY_PRESET hidden)
install(TARGETS kernels LIBRARY DESTINATION damn_matrix)
