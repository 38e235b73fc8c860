protocol: smf
title: An E-CDS relay forwards a stranger's packet once at most (IPv6)
requirements: [SMF-A.2-RELAY]
tags: [reading]
ip: 6
needs: [e-cds]
steps:
  - packet: {from: stranger}
    expect: [forward, nothing]
  - packet: {from: stranger}
    expect: [forward, nothing]
    at_most_once: true
