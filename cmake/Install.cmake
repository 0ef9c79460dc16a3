# `cmake --install` and `cpack`: the program, its man page, the job scripts and the docs.
include(GNUInstallDirs)

set(jobs_destination ${CMAKE_INSTALL_DATADIR}/ucmf_mpi/jobs)
file(RELATIVE_PATH jobs_from_bindir
     ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/ucmf_mpi/jobs)
set_property(SOURCE src/cli/installation.cpp PROPERTY
             COMPILE_DEFINITIONS UCMF_JOBS_FROM_BINDIR="${jobs_from_bindir}")

# The installed program then finds the libraries of the modules that it was built with.
set_target_properties(ucmf_mpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ucmf_mpi)
install(DIRECTORY jobs/ DESTINATION ${jobs_destination} USE_SOURCE_PERMISSIONS
        REGEX "/jobs/(quickstart|setup|test)\\.sh$|__pycache__" EXCLUDE)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(man_page ${PROJECT_BINARY_DIR}/ucmf_mpi.1)
add_custom_command(OUTPUT ${man_page} VERBATIM
  DEPENDS ucmf_mpi cmake/WriteManPage.cmake cmake/ucmf_mpi.1.in
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:ucmf_mpi> -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${man_page} -P ${PROJECT_SOURCE_DIR}/cmake/WriteManPage.cmake)
add_custom_target(man_page ALL DEPENDS ${man_page})
install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ucmf_mpi project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "Embeds and classifies the nodes of a graph with UCMF, on one core or many MPI ranks.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_PACKAGE_NAME ucmf-mpi)  # Debian allows no underscore.
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds the libraries. The launcher is no library, so it is named here.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(MPI_CXX_LIBRARIES MATCHES "mpich")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS mpich)
else()
  set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
endif()
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS curl)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "hdf5-tools, python3-h5py, slurm-client")
include(CPack)
