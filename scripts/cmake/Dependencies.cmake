# Finds the system's libraries, and gathers the numerical ones in the target egflow_algebra.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
pkg_search_module(LUA REQUIRED IMPORTED_TARGET lua5.4 lua-5.4 lua54 lua>=5.4)
pkg_check_modules(READLINE REQUIRED IMPORTED_TARGET readline)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)

find_path(SUITESPARSE_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
add_library(egflow_algebra INTERFACE)
target_include_directories(egflow_algebra SYSTEM INTERFACE
                           ${SUITESPARSE_INCLUDE_DIR} ${METIS_INCLUDE_DIR})
# OpenBLAS comes first, so that SuiteSparse uses it whichever BLAS the system prefers.
target_link_libraries(egflow_algebra INTERFACE PkgConfig::OPENBLAS)
foreach(name cholmod umfpack suitesparseconfig metis)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  target_link_libraries(egflow_algebra INTERFACE ${${name}_LIBRARY})
endforeach()
