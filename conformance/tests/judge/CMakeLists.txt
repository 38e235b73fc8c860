dffdrill_test(judge USES judge)
dffdrill_test(judge_edges USES judge)
