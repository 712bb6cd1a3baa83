# Builds egflow-mpi, the program with the MUMPS back end, where MPI and MUMPS are found.
option(EGFLOW_MPI "Build egflow-mpi, if MPI and MUMPS are found" ON)
if(NOT EGFLOW_MPI)
  return()
endif()

find_package(MPI QUIET COMPONENTS C)
find_path(MUMPS_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES MUMPS mumps)
find_library(MUMPS_LIBRARY dmumps)
if(NOT MPI_C_FOUND OR NOT MUMPS_INCLUDE_DIR OR NOT MUMPS_LIBRARY)
  message(STATUS "MPI or MUMPS is missing, so egflow-mpi is left out")
  return()
endif()

file(GLOB mumps_sources CONFIGURE_DEPENDS src/linalg/mumps/*.c)
add_library(egflow_mumps STATIC ${mumps_sources})
target_include_directories(egflow_mumps SYSTEM PUBLIC ${MUMPS_INCLUDE_DIR})
target_link_libraries(egflow_mumps PUBLIC egflow_numerics ${MUMPS_LIBRARY} MPI::MPI_C)
egflow_check_strictly(egflow_mumps)

add_executable(egflow-mpi src/app/mpi/main.c)
target_link_libraries(egflow-mpi PRIVATE egflow_program egflow_mumps)
egflow_check_strictly(egflow-mpi)
