protocol: smf
title: An MPR-CDS relay forwards a stranger's packet once at most (IPv4)
requirements: [SMF-C.2-RELAY]
tags: [reading]
ip: 4
needs: [mpr-cds]
steps:
  - packet: {from: stranger}
    expect: [forward, nothing]
  - packet: {from: stranger}
    expect: [forward, nothing]
    at_most_once: true
