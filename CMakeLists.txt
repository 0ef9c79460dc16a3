cmake_minimum_required(VERSION 3.21)
# FindHDF5 needs the C language.
project(ucmf_mpi VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Distributed node classification and embedding with UCMF")

option(BUILD_TESTING "Build the tests" OFF)
option(UCMF_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(UCMF_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(UCMF_QUICK_BUILD "Optimise only the numerical code, in a build that is just for tests" OFF)
option(UCMF_PRECOMPILE "Precompile the common headers, for quicker incremental builds" OFF)
include(CMakeDependentOption)
cmake_dependent_option(UCMF_UNITY "Compile in a few large units, for a quicker first build" ON
                       "NOT UCMF_PRECOMPILE" OFF)

include(cmake/CompilerOptions.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Library.cmake)

add_executable(ucmf_mpi ${optimised_objects} src/main.cpp)
target_link_libraries(ucmf_mpi PRIVATE ucmf)

add_executable(kernel_limits EXCLUDE_FROM_ALL jobs/benchmarks/kernel_limits.cpp)
target_include_directories(kernel_limits PRIVATE src jobs/benchmarks)
target_link_libraries(kernel_limits PRIVATE ucmf)

include(cmake/Install.cmake)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
