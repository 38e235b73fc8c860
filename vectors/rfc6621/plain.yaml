protocol: smf
title: A whole IPv4 packet is forwarded once, with or without DF
requirements: [SMF-6.2.1-PLAIN]
tags: [table-4-row-3]
ip: 4
needs: [identifier]
steps:
  - packet: {}
    expect: forward
  - packet: {from: other, hop_limit: 19}
    expect: nothing
  - packet: {dont_fragment: true, serial: 2}
    expect: forward
  - packet: {from: other, dont_fragment: true, serial: 2, hop_limit: 19}
    expect: nothing
  - packet: {}
    expect: nothing
