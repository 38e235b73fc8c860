protocol: smf
title: A stranger's packet is neither forwarded nor remembered (IPv4)
requirements: [SMF-B.2-STRANGER, SMF-B.2-ONLY]
ip: 4
needs: [s-mpr]
steps:
  - packet: {from: stranger}
    expect: nothing
  - packet: {from: prev}
    expect: forward
