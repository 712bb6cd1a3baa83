# Each NAME.c here is a fuzz target, and inputs/NAME/ holds its seeds and the inputs that once broke
# it. The ordinary build replays those as the test fuzz.NAME; scripts/fuzz builds with libFuzzer.
option(EGFLOW_FUZZ "Link the fuzz targets with libFuzzer (needs clang)" OFF)

file(GLOB fuzz_targets CONFIGURE_DEPENDS *.c)
foreach(file ${fuzz_targets})
  get_filename_component(name ${file} NAME_WE)
  add_executable(fuzz_${name} ${file})
  target_link_libraries(fuzz_${name} PRIVATE egflow_numerics)
  if(EGFLOW_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${name} PRIVATE support/replay.c)
    file(GLOB inputs CONFIGURE_DEPENDS inputs/${name}/*)
    egflow_add_test(fuzz.${name} $<TARGET_FILE:fuzz_${name}> ${inputs})
  endif()
endforeach()
