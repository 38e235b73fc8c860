protocol: smf
title: A good copy after one with no hop left is forwarded once at most
requirements: [SMF-5-HOP-LIMIT]
tags: [reading]
steps:
  - packet: {hop_limit: 1}
    expect: nothing
  - packet: {}
    expect: [forward, nothing]
  - packet: {from: other}
    expect: [forward, nothing]
    at_most_once: true
