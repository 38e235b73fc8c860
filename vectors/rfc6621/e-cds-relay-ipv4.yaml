protocol: smf
title: An E-CDS relay forwards a packet once, whichever neighbour it comes from (IPv4)
requirements: [SMF-A.2-RELAY]
ip: 4
needs: [e-cds]
steps:
  - packet: {from: other}
    expect: forward
  - packet: {from: prev}
    expect: nothing
  - packet: {from: prev, serial: 2}
    expect: forward
