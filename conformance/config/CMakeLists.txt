pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
dffdrill_library(config SOURCES device_file.c device_network.c dff_device_keys.c document.c
                         document_merge.c document_values.c duration.c
                         loadng_device_keys.c loadng_frames.c smf_device_keys.c smf_neighborhood.c
                         input_files.c text_file.c typed_words.c
                 USES wire PkgConfig::GLIB PkgConfig::YAML)
