protocol: smf
title: An MPR-CDS relay forwards for a neighbour that has not selected it (IPv6)
requirements: [SMF-C.2-RELAY]
ip: 6
needs: [mpr-cds]
steps:
  - packet: {from: bystander}
    expect: forward
