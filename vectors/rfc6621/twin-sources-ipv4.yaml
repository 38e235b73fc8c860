protocol: smf
title: IPv4 sources that differ only in their prefix are told apart
requirements: [SMF-5-FORWARD, SMF-6.2.1-PLAIN, SMF-6.2.2-HASH]
ip: 4
steps:
  - packet: {transport: other}
    expect: forward
  - packet: {transport: other, source: twin}
    expect: forward
  - packet: {from: other, transport: other}
    expect: nothing
  - packet: {from: other, transport: other, source: twin}
    expect: nothing
