pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson>=2.11)

dffdrill_library(report
  SOURCES file_kind.c graph_layout.c output_file.c output_place.c output_set.c
          report_explain.c report_html.c report_html_style.c report_json.c
          report_json_values.c report_junit.c report_junit_parts.c report_ladder.c report_model.c
          report_pcapng.c report_print.c report_rows.c report_screen.c report_summary.c
          report_tap.c report_terminal.c report_text.c report_tone.c
  USES config PkgConfig::GLIB PkgConfig::JANSSON m)
target_compile_definitions(report PRIVATE _GNU_SOURCE)
