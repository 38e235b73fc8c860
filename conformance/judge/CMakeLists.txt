dffdrill_library(judge
  SOURCES dff_diagnosis.c dff_judge.c dff_outcomes.c dff_readings.c dff_requirements.c
          dff_sequence.c
  USES dffcore PkgConfig::GLIB)
