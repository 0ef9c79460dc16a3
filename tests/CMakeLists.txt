find_package(doctest REQUIRED)

# The first python3 on the PATH is often not the one that has the packages.
set(python_modules "h5py, numpy, pandas, scipy")
string(REPLACE ":" ";" search_path "$ENV{PATH}")
foreach(folder IN LISTS search_path ITEMS /usr/bin)
  if(NOT UCMF_PYTHON)
    execute_process(COMMAND ${folder}/python3 -c "import ${python_modules}"
                    RESULT_VARIABLE status ERROR_QUIET)
    if(status EQUAL 0)
      set(UCMF_PYTHON ${folder}/python3 CACHE FILEPATH "Python for the tests" FORCE)
    endif()
  endif()
endforeach()
if(NOT UCMF_PYTHON)
  message(FATAL_ERROR "The tests need a python3 with ${python_modules}; see UCMF_PYTHON.")
endif()

set(UCMF_TEST_DATA "" CACHE PATH "Folder of real graphs; tests that need it skip without it")

# Settings for quick starts on one machine. On a cluster they could bypass the fast network.
set(test_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_hwloc_base_binding_policy=none UCX_TLS=self,sm
  UCX_MEM_EVENTS=no  # Else UCX, where it is linked, pauses at each start to patch the allocator.
  HWLOC_COMPONENTS=-gl,-opencl,-pci,-linuxio HWLOC_PLUGINS_PATH=/dev/null  # No search for devices.
  OMPI_MCA_odls_base_sigkill_timeout=0  # Else each job that fails takes two seconds more.
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
  # MPI keeps memory until exit, and some tests preload a library.
  ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0
  UCMF_SANITIZE=${UCMF_SANITIZE}
  "UCMF=$<TARGET_FILE:ucmf_mpi>" "UCMF_SOURCE=${PROJECT_SOURCE_DIR}"
  "UCMF_TEST_DATA=${UCMF_TEST_DATA}" "MPIEXEC=${MPIEXEC_EXECUTABLE}")

if(MPI_CXX_LIBRARIES MATCHES "mpich")
  add_library(yield_when_idle MODULE cluster/yield_when_idle.cpp)
  target_link_libraries(yield_when_idle PRIVATE ${CMAKE_DL_LIBS})
  target_compile_options(yield_when_idle PRIVATE -fno-sanitize=all)
  target_link_options(yield_when_idle PRIVATE -fno-sanitize=all)
  list(APPEND test_environment "LD_PRELOAD=$<TARGET_FILE:yield_when_idle>")
endif()

# A test that exits with 77 is reported as skipped.
function(ucmf_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${test_environment}" TIMEOUT 900 SKIP_RETURN_CODE 77)
endfunction()

# One doctest program holds all *_test.cpp files, since each would spend most of its time compiling
# the same headers.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
file(GLOB_RECURSE test_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */*_test.cpp)
add_executable(unit_tests ${optimised_objects} ${support_sources} ${test_sources})
target_include_directories(unit_tests PRIVATE .)
target_link_libraries(unit_tests PRIVATE ucmf doctest::doctest)
if(UCMF_UNITY)
  set_property(SOURCE ${test_sources} PROPERTY UNITY_GROUP tests)
  set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(unit_tests PRIVATE ${light_optimisation})
endif()

# Runs the test cases of a module's folder on each rank count.
function(ucmf_module_tests module)
  foreach(ranks IN LISTS ARGN)
    ucmf_add_test(${module}.np${ranks} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                  $<TARGET_FILE:unit_tests> --source-file=*/tests/${module}/*)
    set_tests_properties(${module}.np${ranks} PROPERTIES
      PROCESSORS ${ranks} FAIL_REGULAR_EXPRESSION "test cases: +0 ")
  endforeach()
endfunction()

set(modules_without_mpi core kernels graph text formats model recipes report)
set(modules_of_whole_runs experiment job)
set(modules_with_teams comm exchange context learners)  # It takes 4 ranks to share memory.
list(TRANSFORM test_sources REPLACE "/.*" "" OUTPUT_VARIABLE modules)
list(REMOVE_DUPLICATES modules)
foreach(module IN LISTS modules)
  if(module IN_LIST modules_without_mpi)
    ucmf_module_tests(${module} 1)
  elseif(module IN_LIST modules_of_whole_runs)
    ucmf_module_tests(${module} 1 2)
  elseif(module IN_LIST modules_with_teams)
    ucmf_module_tests(${module} 1 2 3 4)
  else()
    ucmf_module_tests(${module} 1 2 3)
  endif()
endforeach()

# Each cli/test_*.py drives the built program as a user would.
file(GLOB program_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS program_tests)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE "test_" "cli." name ${name})
  ucmf_add_test(${name} ${UCMF_PYTHON} -B ${script})
endforeach()
# These train on several ranks, which wait long for each other beside a busy process.
set_tests_properties(cli.checkpoint cli.default_recipe cli.embedding cli.paper cli.planetoid
                     cli.run_groups cli.teams cli.train cli.walkthrough PROPERTIES PROCESSORS 2)

# A folder whose tests need more than this brings its own tests.cmake.
file(GLOB further_tests CONFIGURE_DEPENDS */tests.cmake)
foreach(file IN LISTS further_tests)
  include(${file})
endforeach()

# jobs/test.sh runs every test. The test presets, for other compilers and libraries, go by these
# labels to leave out what they would learn little from.
#
#   scripts     It tests a job script, a page in a browser or the docs, over commands tested apart.
#   namespaces  It tests how Debian's SLURM and OpenMPI are launched (cluster/tests.cmake).
#   long        It trains at length to judge a model's answers, over code and collectives that
#               shorter tests reach too. Under the sanitizers that takes six times as long.
#   restarts    It starts jobs by the dozen, which is slow with OpenMPI 5, where shorter tests stop,
#               kill and resume one.
set_tests_properties(cli.checkpoint PROPERTIES LABELS restarts)
set_tests_properties(cli.compare_partitions cli.get_datasets cli.page cli.paper cli.walkthrough
                     PROPERTIES LABELS scripts)
set_tests_properties(cli.default_recipe cli.embedding cli.partition cli.trust learners.np3 learners.np4
                     PROPERTIES LABELS long)
