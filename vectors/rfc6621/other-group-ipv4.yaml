protocol: smf
title: A packet for an IPv4 group that is not listed is forwarded once at most
requirements: [SMF-5-GROUPS]
tags: [reading]
ip: 4
steps:
  - packet: {destination: 233.252.0.177}
    expect: [forward, nothing]
  - packet: {from: other, destination: 233.252.0.177}
    expect: [forward, nothing]
    at_most_once: true
