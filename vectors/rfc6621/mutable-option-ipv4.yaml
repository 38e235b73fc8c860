protocol: smf
title: A copy of an IPv4 packet in which an option has changed en route is still a copy
requirements: [SMF-6.2.2-MUTABLE]
ip: 4
steps:
  - packet: {mutable_option: 1}
    expect: forward
  - packet: {from: other, mutable_option: 2}
    expect: nothing
