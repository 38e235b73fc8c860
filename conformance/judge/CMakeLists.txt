dffdrill_library(judge
  SOURCES dff_diagnosis.c dff_judge.c dff_outcomes.c dff_readings.c dff_requirements.c
          dff_sequence.c journey_blame.c journey_causes.c journey_digest.c
          journey_routers.c
          journey_story.c journey_table.c journeys.c requirement.c
          loadng_judge.c loadng_match.c loadng_requirements.c loadng_world.c
          smf_digest.c smf_election.c smf_judge.c smf_past.c smf_requirements.c
          smf_ruling.c smf_specimen.c
  USES dffcore PkgConfig::GLIB)
