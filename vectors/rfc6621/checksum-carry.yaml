# Taking one off the TTL adds 0x0100 to the checksum (RFC 1624).
protocol: smf
title: The IPv4 checksum stays good where the decrement makes it carry
requirements: [SMF-5-INTACT, SMF-5-DECREMENT]
tags: [rule-7]
ip: 4
steps:
  - packet: {checksum: 0xfffe, serial: 1}
    expect: forward
  - packet: {checksum: 0xff00, serial: 2}
    expect: forward
  - packet: {checksum: 0xfeff, serial: 3}
    expect: forward
