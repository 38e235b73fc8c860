protocol: smf
title: In H-DPD, an IPv4 fragment with DF is forwarded once at most
requirements: [SMF-6.2.2-HASH]
tags: [reading]
ip: 4
needs: [hash]
steps:
  - packet: {dont_fragment: true, fragment: {offset: 64}}
    expect: [forward, nothing]
  - packet: {from: other, dont_fragment: true, fragment: {offset: 64}}
    expect: [forward, nothing]
    at_most_once: true
