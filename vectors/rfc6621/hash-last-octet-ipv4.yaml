protocol: smf
title: In H-DPD, an IPv4 packet that differs only in its last octet may be lost
requirements: [SMF-6.2.2-HASH]
tags: [reading]
ip: 4
needs: [hash]
steps:
  - packet: {transport: other, size: 512}
    expect: forward
  - packet: {transport: other, size: 512, last_octet: 1}
    expect: [forward, nothing]
