protocol: smf
title: The link's padding is no part of an IPv4 packet
requirements: [SMF-5-INTACT]
ip: 4
steps:
  - packet: {transport: other, size: 16, padding: 0xaa}
    expect: forward
  - packet: {from: other, transport: other, size: 16, padding: 0x55}
    expect: nothing
