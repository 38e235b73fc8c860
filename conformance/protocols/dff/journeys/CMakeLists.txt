dffdrill_library(dff_journeys USES dff_judge wire m)
