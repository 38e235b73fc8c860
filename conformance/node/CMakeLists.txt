dffdrill_library(node
  SOURCES link_habits.c node_command.c node_live.c node_pipe.c node_radio.c station.c
          # DFF
          dff_node.c faults_format.c faults_forwarding.c faults_memory.c faults_plus_plus.c node.c
          node_ip.c quirks.c variants.c variants_format.c
          # LOADng
          loadng_faults_deciding.c loadng_faults_sending.c loadng_faults_upkeep.c loadng_node.c
          loadng_variants.c
          # SMF
          smf_detection_faults.c smf_forwarding_faults.c smf_node.c smf_variants.c
  USES config judge link)

install(DIRECTORY devices DESTINATION ${CMAKE_INSTALL_DATADIR}/dffdrill COMPONENT tester)
