protocol: smf
title: In H-DPD, IPv6 packets for two groups are told apart
requirements: [SMF-6.1.3-HASH]
ip: 6
needs: [hash]
steps:
  - packet: {transport: other}
    expect: forward
  - packet: {transport: other, destination: group}
    expect: forward
  - packet: {from: other, transport: other}
    expect: nothing
  - packet: {from: other, transport: other, destination: group}
    expect: nothing
