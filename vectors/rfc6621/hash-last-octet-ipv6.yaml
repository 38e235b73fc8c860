protocol: smf
title: In H-DPD, an IPv6 packet that differs only in its last octet may be lost
requirements: [SMF-6.1.3-HASH]
tags: [reading]
ip: 6
needs: [hash]
steps:
  - packet: {transport: other, size: 512}
    expect: forward
  - packet: {transport: other, size: 512, last_octet: 1}
    expect: [forward, nothing]
