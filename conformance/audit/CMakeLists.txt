dffdrill_library(audit
  SOURCES audit_command.c audit_json.c audit_junit.c audit_model.c audit_order.c audit_sample.c
          audit_settings.c audit_tally.c audit_terminal.c audit_traces.c audit_words.c
  USES capture config judge report m)
target_compile_definitions(audit PRIVATE DFFDRILL_VERSION="${PROJECT_VERSION}")
