protocol: smf
title: In H-DPD, IPv4 packets for two groups are told apart
requirements: [SMF-6.2.2-HASH]
ip: 4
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
