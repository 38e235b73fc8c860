protocol: smf
title: In H-DPD, a copy of an IPv6 packet is known whatever its hop limit
requirements: [SMF-6.1.3-HASH]
ip: 6
needs: [hash]
steps:
  - packet: {}
    expect: forward
  - packet: {from: other, hop_limit: 19}
    expect: nothing
  - packet: {}
    expect: nothing
  - packet: {hop_limit: 5}
    expect: nothing
