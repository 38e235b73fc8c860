# They are not UDP, whose checksum would show each difference a second time.
protocol: smf
title: In H-DPD, IPv6 packets are told apart by data, length, source and protocol
requirements: [SMF-6.1.3-HASH]
ip: 6
needs: [hash]
steps:
  - packet: {transport: other}
    expect: forward
  - packet: {transport: other, payload: 2}
    expect: forward
  - packet: {transport: other, size: 40}
    expect: forward
  - packet: {transport: other, source: second}
    expect: forward
  - packet: {transport: another}
    expect: forward
