dffdrill_test(judge USES dff_judge)
dffdrill_test(judge_edges USES dff_journeys)
