protocol: smf
title: IPv6 sources that differ only in their prefix are told apart
requirements: [SMF-5-FORWARD, SMF-6.1.2-OPTION, SMF-6.1.3-HASH]
ip: 6
steps:
  - packet: {transport: other}
    expect: forward
  - packet: {transport: other, source: twin}
    expect: forward
  - packet: {from: other, transport: other}
    expect: nothing
  - packet: {from: other, transport: other, source: twin}
    expect: nothing
