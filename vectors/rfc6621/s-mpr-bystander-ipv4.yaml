protocol: smf
title: A packet from a neighbour that is no selector is remembered, and not forwarded (IPv4)
requirements: [SMF-B.2-ONLY, SMF-B.2-REMEMBER]
ip: 4
needs: [s-mpr]
steps:
  - packet: {from: bystander}
    expect: nothing
  - packet: {from: prev}
    expect: nothing
  - packet: {from: prev, serial: 2}
    expect: forward
