protocol: smf
title: A packet from a neighbour that is no selector is remembered, and not forwarded (IPv6)
requirements: [SMF-B.2-ONLY, SMF-B.2-REMEMBER]
ip: 6
needs: [s-mpr]
steps:
  - packet: {from: bystander}
    expect: nothing
  - packet: {from: prev}
    expect: nothing
  - packet: {from: prev, serial: 2}
    expect: forward
