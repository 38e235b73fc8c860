protocol: smf
title: An IPv4 packet with TTL 2 leaves with 1
requirements: [SMF-5-DECREMENT, SMF-5-FORWARD]
tags: [rule-7]
ip: 4
steps:
  - packet: {hop_limit: 2}
    expect: forward
