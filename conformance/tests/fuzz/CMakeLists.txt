option(DFFDRILL_FUZZ "Also build each fuzz target as a libFuzzer program; see scripts/fuzz" OFF)

dffdrill_library(fuzz_support SOURCES fuzz.c mutator.c USES commands test_support)
target_compile_definitions(fuzz_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}" _GNU_SOURCE)
add_library(libfuzzer_hooks OBJECT libfuzzer.c)
target_link_libraries(libfuzzer_hooks PUBLIC fuzz_support)
dffdrill_library(inner_device SOURCES inner_device.c USES fuzz_support commands)
target_link_options(inner_device INTERFACE
  LINKER:--wrap=child_start,--wrap=child_has_ended,--wrap=child_stop,--wrap=line_reader_next
  LINKER:--undefined=__wrap_child_start)
add_library(inner_mesh INTERFACE)
target_link_libraries(inner_mesh INTERFACE inner_device mesh)
target_link_options(inner_mesh INTERFACE LINKER:--wrap=mesh_program_load)

dffdrill_test(properties USES wire)
dffdrill_test(fuzz USES fuzz_support)

# fuzz_<name>.c, as a part of test_fuzz with COUNT mutations, and as the program fuzz_<name>.
function(dffdrill_fuzz name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "COUNT" "USES")
  dffdrill_library(target_${name} SOURCES fuzz_${name}.c USES fuzz_support ${ARG_USES})
  target_compile_definitions(target_${name} PRIVATE LLVMFuzzerTestOneInput=fuzz_${name}
                                                    fuzz_add_seeds=fuzz_${name}_seeds)
  target_link_libraries(test_fuzz PRIVATE target_${name})
  set_property(TARGET test_fuzz APPEND_STRING PROPERTY LISTED "TARGET(${name}, ${ARG_COUNT})\n")
  if(DFFDRILL_FUZZ)
    add_executable(fuzz_${name} fuzz_${name}.c)
    target_link_libraries(fuzz_${name} PRIVATE libfuzzer_hooks ${ARG_USES} -fsanitize=fuzzer)
  endif()
endfunction()
file(GENERATE OUTPUT targets.def CONTENT "$<TARGET_PROPERTY:test_fuzz,LISTED>")
target_include_directories(test_fuzz PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

dffdrill_fuzz(frames COUNT 4000 USES capture)
dffdrill_fuzz(judge COUNT 1500 USES dff_judge)
dffdrill_fuzz(journeys COUNT 2000 USES capture)
dffdrill_fuzz(vectors COUNT 400 USES inner_device)
dffdrill_fuzz(devices COUNT 400 USES inner_device)
dffdrill_fuzz(topologies COUNT 600 USES inner_mesh)
dffdrill_fuzz(pipe COUNT 240 USES inner_device pipe_shim)
dffdrill_fuzz(loadng COUNT 2000 USES loadng_settings)
dffdrill_fuzz(loadng_judge COUNT 1000 USES loadng_node commands)
dffdrill_fuzz(smf COUNT 3000 USES smf_judge)
dffdrill_fuzz(smf_judge COUNT 600 USES smf_node commands)
