dffdrill_test(smf_tester SOURCES input_tests.c live_tests.c quirk_tests.c wire_tests.c
              USES tester_support smf_node commands)
dffdrill_test(smf_judge USES commands test_support)
