dffdrill_library(explore SOURCES explore_command.c story.c story_write.c USES run)
