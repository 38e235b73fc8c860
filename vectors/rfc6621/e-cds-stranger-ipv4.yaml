protocol: smf
title: An E-CDS relay forwards a stranger's packet once at most (IPv4)
requirements: [SMF-A.2-RELAY]
tags: [reading]
ip: 4
needs: [e-cds]
steps:
  - packet: {from: stranger}
    expect: [forward, nothing]
  - packet: {from: stranger}
    expect: [forward, nothing]
    at_most_once: true
