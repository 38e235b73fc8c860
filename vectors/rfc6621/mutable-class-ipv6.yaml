# A router on the other path has changed DSCP, and marked congestion.
protocol: smf
title: A copy of an IPv6 packet with another traffic class is still a copy
requirements: [SMF-6.1.3-MUTABLE]
ip: 6
steps:
  - packet: {}
    expect: forward
  - packet: {from: other, traffic_class: 0x2b}
    expect: nothing
