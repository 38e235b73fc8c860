dffdrill_test(loadng_tester SOURCES input_tests.c judge_tests.c live_tests.c quirk_tests.c
                                    schema_tests.c
              USES tester_support loadng_node commands)
set_tests_properties(loadng_tester PROPERTIES COST 50)
