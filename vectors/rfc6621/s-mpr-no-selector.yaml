protocol: smf
title: A router that nobody has selected forwards nothing
requirements: [SMF-B.2-ONLY]
needs: [s-mpr, no-relay]
steps:
  - packet: {from: prev}
    expect: nothing
  - packet: {from: other, serial: 2}
    expect: nothing
