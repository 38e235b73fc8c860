dffdrill_library(rough_mesh SOURCES rough_mesh.c USES mesh)
add_executable(make_capture make_capture.c)
target_link_libraries(make_capture PRIVATE rough_mesh)
set_target_properties(make_capture PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

dffdrill_test(journeys USES dff_journeys)
dffdrill_test(intake USES dff_journeys)
dffdrill_test(audit_meshes COST 10 USES tester_support audit dff_node rough_mesh)

dffdrill_library(standings_trial SOURCES standings_trial.c USES audit dff_node rough_mesh)
add_executable(try_standings try_standings.c)
target_link_libraries(try_standings PRIVATE standings_trial)
dffdrill_test(standings USES tester_support standings_trial)
