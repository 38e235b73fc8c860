protocol: smf
title: A copy of an IPv4 packet whose DF has been cleared is still a copy
requirements: [SMF-6.2.2-MUTABLE]
ip: 4
steps:
  - packet: {dont_fragment: true}
    expect: forward
  - packet: {from: other}
    expect: nothing
