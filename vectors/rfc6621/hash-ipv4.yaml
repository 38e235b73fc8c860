protocol: smf
title: In H-DPD, a copy of an IPv4 packet is known whatever its TTL
requirements: [SMF-6.2.2-HASH]
ip: 4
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
