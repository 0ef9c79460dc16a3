# Runs test_NAME.py, through the script that sets its scene if one is given.
function(ucmf_cluster_test name)
  ucmf_add_test(cluster.${name}
    env PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/cli UCMF_BUILD=${PROJECT_BINARY_DIR}
    CMAKE=${CMAKE_COMMAND} CPACK=${CMAKE_CPACK_COMMAND}
    ${ARGN} ${UCMF_PYTHON} -B ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/test_${name}.py)
  set_tests_properties(cluster.${name} PROPERTIES PROCESSORS 2)
endfunction()

add_library(file_faults MODULE ${CMAKE_CURRENT_LIST_DIR}/file_faults.c)
target_link_libraries(file_faults PRIVATE ${CMAKE_DL_LIBS})
target_compile_options(file_faults PRIVATE -fno-sanitize=all -Wno-pedantic)

add_library(count_traffic MODULE ${CMAKE_CURRENT_LIST_DIR}/count_traffic.cpp)
target_link_libraries(count_traffic PRIVATE MPI::MPI_CXX)
target_compile_options(count_traffic PRIVATE -fno-sanitize=all)
target_link_options(count_traffic PRIVATE -fno-sanitize=all)

ucmf_cluster_test(traffic COUNT_TRAFFIC=$<TARGET_FILE:count_traffic>)
ucmf_cluster_test(dead_rank)
ucmf_cluster_test(file_systems FILE_FAULTS=$<TARGET_FILE:file_faults>)
ucmf_cluster_test(limits)
ucmf_cluster_test(installation)
ucmf_cluster_test(slurm ${CMAKE_CURRENT_LIST_DIR}/with_slurm.sh)
ucmf_cluster_test(two_hosts ${CMAKE_CURRENT_LIST_DIR}/with_two_hosts.sh)
set_tests_properties(cluster.slurm cluster.two_hosts PROPERTIES LABELS namespaces)
# It mostly waits, so it starts first and leaves a core to others.
set_tests_properties(cluster.slurm PROPERTIES PROCESSORS 1 COST 1)
