protocol: smf
title: An MPR-CDS relay forwards a packet once, whichever neighbour it comes from (IPv6)
requirements: [SMF-C.2-RELAY]
ip: 6
needs: [mpr-cds]
steps:
  - packet: {from: other}
    expect: forward
  - packet: {from: prev}
    expect: nothing
  - packet: {from: prev, serial: 2}
    expect: forward
