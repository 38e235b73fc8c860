dffdrill_test(smf_tester SOURCES input_tests.c live_tests.c quirk_tests.c wire_tests.c
              USES tester_support node run)
dffdrill_test(smf_judge USES run test_support)
