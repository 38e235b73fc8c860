dffdrill_library(node
  SOURCES node_command.c node_live.c node_pipe.c station.c
          # DFF
          dff_node.c faults_format.c faults_forwarding.c faults_memory.c faults_plus_plus.c node.c
          node_ip.c quirks.c variants.c
  USES config link)

install(DIRECTORY devices DESTINATION ${CMAKE_INSTALL_DATADIR}/dffdrill COMPONENT tester)
