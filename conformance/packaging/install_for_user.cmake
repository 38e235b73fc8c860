# Copies the PLUGIN for a Wireshark RELEASE, and the PROFILE, to the user's own Wireshark folders.
if("$ENV{HOME}" STREQUAL "")
  message(FATAL_ERROR "HOME is not set, so there is no personal Wireshark folder.")
endif()
file(INSTALL ${PLUGIN} DESTINATION "$ENV{HOME}/.local/lib/wireshark/plugins/${RELEASE}/epan")

# Wireshark's own order. Making the newer folder would hide the settings in ~/.wireshark.
set(settings "$ENV{HOME}/.config/wireshark")
if(NOT "$ENV{XDG_CONFIG_HOME}" STREQUAL "")
  set(settings "$ENV{XDG_CONFIG_HOME}/wireshark")
endif()
if(NOT "$ENV{WIRESHARK_CONFIG_DIR}" STREQUAL "")
  set(settings "$ENV{WIRESHARK_CONFIG_DIR}")
elseif(NOT IS_DIRECTORY "${settings}" AND IS_DIRECTORY "$ENV{HOME}/.wireshark")
  set(settings "$ENV{HOME}/.wireshark")
endif()

# Wireshark saves the user's changes in the profile.
if(EXISTS "${settings}/profiles/DFF")
  message(STATUS "Keeping your ${settings}/profiles/DFF; remove it to get a new one")
else()
  file(INSTALL ${PROFILE} DESTINATION "${settings}/profiles")
endif()

execute_process(COMMAND id -u OUTPUT_VARIABLE user OUTPUT_STRIP_TRAILING_WHITESPACE)
if(user STREQUAL "0")
  message(NOTICE "As root, Wireshark ignores personal plugins. To install for everyone:\n"
                 "    cmake --install ${BUILD} --component plugin")
endif()
