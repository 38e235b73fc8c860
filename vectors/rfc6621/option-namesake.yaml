# Section 10 recommends an internal hash, which tells the two apart.
protocol: smf
title: A packet with a used Identifier and other data may be forwarded
requirements: [SMF-6.1.2-OPTION]
tags: [reading]
ip: 6
needs: [identifier]
steps:
  - packet: {}
    expect: forward
  - packet: {payload: 2}
    expect: [forward, nothing]
  - packet: {from: other}
    expect: nothing
