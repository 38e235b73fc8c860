protocol: smf
title: In H-DPD, a packet with an Identifier is forwarded once at most
requirements: [SMF-6.1.3-HASH]
tags: [reading]
ip: 6
needs: [hash]
steps:
  - packet: {option: {identifier: "0005"}}
    expect: [forward, nothing]
  - packet: {from: other, option: {identifier: "0005"}}
    expect: [forward, nothing]
    at_most_once: true
