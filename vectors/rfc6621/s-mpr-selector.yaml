protocol: smf
title: A selector's packet is forwarded once
requirements: [SMF-B.2-SELECTOR]
needs: [s-mpr]
steps:
  - packet: {from: other}
    expect: forward
  - packet: {from: prev}
    expect: nothing
  - packet: {from: prev, serial: 2}
    expect: forward
