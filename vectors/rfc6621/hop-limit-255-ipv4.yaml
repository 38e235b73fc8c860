protocol: smf
title: An IPv4 packet with TTL 255 leaves with 254
requirements: [SMF-5-DECREMENT, SMF-5-FORWARD]
tags: [rule-7]
ip: 4
steps:
  - packet: {hop_limit: 255}
    expect: forward
