dffdrill_library(audit_support SOURCES audit_support.c USES sample_report tester_support m)
target_compile_definitions(audit_support PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")

foreach(subject command documents limits options)
  dffdrill_test(audit_${subject} USES audit_support)
endforeach()
if(DFFDRILL_BUILD_PLUGIN)
  add_dependencies(test_audit_documents dff)
endif()
