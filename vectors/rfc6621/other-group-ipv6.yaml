protocol: smf
title: A packet for an IPv6 group that is not listed is forwarded once at most
requirements: [SMF-5-GROUPS]
tags: [reading]
ip: 6
steps:
  - packet: {destination: "ff08::db8:7:7"}
    expect: [forward, nothing]
  - packet: {from: other, destination: "ff08::db8:7:7"}
    expect: [forward, nothing]
    at_most_once: true
