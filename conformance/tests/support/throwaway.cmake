# The same code with the same warnings, sooner. The result is not for debugging or installing.

add_compile_options(-pipe)
if(DFFDRILL_SANITIZE)
  # UBSan's messages are six megabytes of data, which each process's search for leaks goes through.
  add_compile_options(-fsanitize-undefined-trap-on-error)
else()
  add_compile_options(-g0)
endif()
add_link_options(-fuse-ld=gold)
# Plain ar and ranlib load every linker plugin on the machine, and with them all of LLVM.
if(CMAKE_C_COMPILER_AR)
  set(CMAKE_C_ARCHIVE_CREATE "${CMAKE_C_COMPILER_AR} qcs <TARGET> <OBJECTS>")
  set(CMAKE_C_ARCHIVE_FINISH "")
endif()
# A sanitized program spends most of its start on relocations, and of its end on searching the two
# shared runtimes for pointers.
string(APPEND CMAKE_EXE_LINKER_FLAGS " -no-pie")
if(DFFDRILL_SANITIZE)
  string(APPEND CMAKE_EXE_LINKER_FLAGS " -static-libasan -static-libubsan")
endif()

# Parsing glib.h is a third of most compilations. gcc takes the first file in NAME.gch/ that suits
# the flags, or else the header itself. clang-tidy reads no such file, and so finds a lacking include.
set(CMAKE_C_COMPILE_OPTIONS_PIE -fPIC) # so that programs and libraries can share one
set(header ${PROJECT_BINARY_DIR}/precompiled/glib_first.h)
file(CONFIGURE OUTPUT ${header} CONTENT "#include <glib.h>\n")
file(CONFIGURE OUTPUT ${header}.c CONTENT "#include <glib.h>\n")
file(MAKE_DIRECTORY ${header}.gch)
foreach(features _GNU_SOURCE "")
  set(target precompiled${features})
  add_library(${target} OBJECT ${header}.c)
  target_compile_definitions(${target} PRIVATE ${features})
  target_compile_options(${target} PRIVATE -xc-header)
  target_include_directories(${target} SYSTEM PRIVATE ${GLIB_INCLUDE_DIRS})
  add_custom_target(link_${target}
    COMMAND ${CMAKE_COMMAND} -E create_symlink $<TARGET_OBJECTS:${target}> ${header}.gch/${target})
  add_dependencies(link_${target} ${target})
  add_dependencies(PkgConfig::GLIB link_${target})
endforeach()
target_compile_options(PkgConfig::GLIB INTERFACE -include${header})
