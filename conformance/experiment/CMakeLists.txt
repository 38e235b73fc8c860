dffdrill_library(experiment
  SOURCES estimate.c experiment_command.c experiment_formats.c experiment_measures.c
          experiment_part.c experiment_plan.c experiment_pool.c experiment_setup.c plot.c
  USES link mesh report m)
