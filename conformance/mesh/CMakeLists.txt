pkg_check_modules(PCAP REQUIRED IMPORTED_TARGET libpcap)
dffdrill_library(mesh
  SOURCES agenda.c examiner.c mesh.c mesh_capture.c mesh_command.c mesh_demands.c mesh_floods.c
          mesh_html.c mesh_json.c mesh_map.c mesh_place.c mesh_program.c mesh_radio.c mesh_record.c
          mesh_routes.c mesh_terminal.c mesh_words.c referee.c relay_set.c site_file.c
          station_command.c station_loadng.c station_reference.c station_smf.c topology.c
          topology_file.c topology_layout.c topology_links.c topology_loadng.c topology_smf.c
          topology_traffic.c
  USES judge link node report m)
target_link_libraries(mesh PRIVATE PkgConfig::PCAP)
