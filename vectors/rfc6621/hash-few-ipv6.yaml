protocol: smf
title: In H-DPD, IPv6 copies are known after other packets
requirements: [SMF-6.1.3-HASH]
ip: 6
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
