# CPack runs this on the staged files: Debian wants man pages compressed, and a copyright file.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()

set(share ${CPACK_TEMPORARY_DIRECTORY}/usr/share)
file(GLOB pages ${share}/man/man1/*.1)
if(pages)
  execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
endif()

file(READ ${CMAKE_CURRENT_LIST_DIR}/../core/LICENSE mit)
file(CONFIGURE OUTPUT ${share}/doc/dffdrill/copyright CONTENT
"dffdrill is under the GNU General Public License, version 2 or later:
see /usr/share/common-licenses/GPL-2.

The core library and the example shim are under this licence:

${mit}")
