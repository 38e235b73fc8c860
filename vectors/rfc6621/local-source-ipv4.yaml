# Rule 3 may mean the destination alone. RFC 3927 keeps such a packet on its link.
protocol: smf
title: An IPv4 packet from a link-local source is forwarded once at most
requirements: [SMF-5-LINK-LOCAL]
tags: [reading]
ip: 4
steps:
  - packet: {source: link-local}
    expect: [forward, nothing]
  - packet: {from: other, source: link-local}
    expect: [forward, nothing]
    at_most_once: true
