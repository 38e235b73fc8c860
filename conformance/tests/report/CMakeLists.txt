dffdrill_library(sample_report SOURCES sample_report.c USES report test_support)

foreach(subject exit_code html json junit pcapng requirements tap terminal text)
  dffdrill_test(report_${subject} USES sample_report)
endforeach()
