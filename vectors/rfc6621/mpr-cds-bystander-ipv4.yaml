protocol: smf
title: An MPR-CDS relay forwards for a neighbour that has not selected it (IPv4)
requirements: [SMF-C.2-RELAY]
ip: 4
needs: [mpr-cds]
steps:
  - packet: {from: bystander}
    expect: forward
