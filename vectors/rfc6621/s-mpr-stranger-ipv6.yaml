protocol: smf
title: A stranger's packet is neither forwarded nor remembered (IPv6)
requirements: [SMF-B.2-STRANGER, SMF-B.2-ONLY]
ip: 6
needs: [s-mpr]
steps:
  - packet: {from: stranger}
    expect: nothing
  - packet: {from: prev}
    expect: forward
