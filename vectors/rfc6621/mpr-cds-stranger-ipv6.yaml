protocol: smf
title: An MPR-CDS relay forwards a stranger's packet once at most (IPv6)
requirements: [SMF-C.2-RELAY]
tags: [reading]
ip: 6
needs: [mpr-cds]
steps:
  - packet: {from: stranger}
    expect: [forward, nothing]
  - packet: {from: stranger}
    expect: [forward, nothing]
    at_most_once: true
