dffdrill_test(judge USES judge)
