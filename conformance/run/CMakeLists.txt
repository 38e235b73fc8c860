dffdrill_library(run
  SOURCES attempt.c case.c case_attempts.c command_init.c command_list.c command_probe.c
          command_run.c data_files.c device_choice.c protocol.c rig.c runner.c session.c
          session_rig.c suite.c
          # DFF
          address_pool.c bench.c dff_probe.c dff_protocol.c dff_run.c frame_checks.c
          packet_forms.c plus_plus_claim.c plus_plus_rules.c roles.c sighting.c test_packet.c
          trial.c trial_expect.c trial_findings.c trial_observe.c trial_plus_plus.c trial_reset.c
          trial_rule.c trial_series.c trial_step.c vector.c vector_fit.c vector_steps.c wake.c
          # LOADng
          loadng_cast.c loadng_exchange.c loadng_play.c loadng_protocol.c loadng_vector.c
          loadng_verdict.c
          # SMF
          smf_exchange.c smf_fit.c smf_play.c smf_probe.c smf_protocol.c smf_test_frame.c
          smf_test_packet.c smf_vector.c smf_verdict.c
  USES config judge link report)

file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/dffdrill)
file(RELATIVE_PATH plugins_from_bin ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_PREFIX}/${plugins_in_prefix})
set_property(SOURCE data_files.c PROPERTY COMPILE_DEFINITIONS PLUGINS_FROM_BIN="${plugins_from_bin}")
target_compile_definitions(run PRIVATE _GNU_SOURCE SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                       DATA_FROM_BIN="${data_from_bin}"
                                       DFFDRILL_VERSION="${PROJECT_VERSION}")
