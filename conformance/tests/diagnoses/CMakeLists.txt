add_executable(faulty_air faulty_air.c)
target_link_libraries(faulty_air PRIVATE link)
dffdrill_test(diagnoses COST 15 SOURCES set_ups.c USES tester_support)
add_dependencies(test_diagnoses faulty_air)
