protocol: smf
title: An IPv6 packet with hop limit 2 leaves with 1
requirements: [SMF-5-DECREMENT, SMF-5-FORWARD]
tags: [rule-7]
ip: 6
steps:
  - packet: {hop_limit: 2}
    expect: forward
