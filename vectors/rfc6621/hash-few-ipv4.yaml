protocol: smf
title: In H-DPD, IPv4 copies are known after other packets
requirements: [SMF-6.2.2-HASH]
ip: 4
needs: [hash]
steps:
  - packet: {serial: 1}
    expect: forward
  - packet: {serial: 2}
    expect: forward
  - packet: {serial: 3}
    expect: forward
  - packet: {from: other, serial: 1}
    expect: nothing
  - packet: {from: other, serial: 3}
    expect: nothing
