protocol: smf
title: An IPv4 packet with TTL 0 is not forwarded
requirements: [SMF-5-HOP-LIMIT]
tags: [rule-2]
ip: 4
steps:
  - packet: {hop_limit: 0}
    expect: nothing
