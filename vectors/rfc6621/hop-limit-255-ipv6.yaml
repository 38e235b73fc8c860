protocol: smf
title: An IPv6 packet with hop limit 255 leaves with 254
requirements: [SMF-5-DECREMENT, SMF-5-FORWARD]
tags: [rule-7]
ip: 6
steps:
  - packet: {hop_limit: 255}
    expect: forward
