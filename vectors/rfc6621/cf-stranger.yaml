protocol: smf
title: Classical flooding forwards a packet from a router that is no neighbour
requirements: [SMF-7.1-CF]
needs: [cf]
steps:
  - packet: {from: stranger}
    expect: forward
  - packet: {}
    expect: nothing
