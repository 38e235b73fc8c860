protocol: smf
title: Classical flooding forwards a packet from a router that is no neighbour (IPv6)
requirements: [SMF-7.1-CF]
ip: 6
needs: [cf]
steps:
  - packet: {from: stranger}
    expect: forward
  - packet: {}
    expect: nothing
