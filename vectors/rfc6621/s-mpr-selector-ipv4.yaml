protocol: smf
title: A selector's packet is forwarded once (IPv4)
requirements: [SMF-B.2-SELECTOR]
ip: 4
needs: [s-mpr]
steps:
  - packet: {from: other}
    expect: forward
  - packet: {from: prev}
    expect: nothing
  - packet: {from: prev, serial: 2}
    expect: forward
