protocol: smf
title: An MPR-CDS relay forwards for a neighbour that has not selected it
requirements: [SMF-C.2-RELAY]
needs: [mpr-cds]
steps:
  - packet: {from: bystander}
    expect: forward
