protocol: smf
title: Classical flooding forwards a packet from a router that is no neighbour (IPv4)
requirements: [SMF-7.1-CF]
ip: 4
needs: [cf]
steps:
  - packet: {from: stranger}
    expect: forward
  - packet: {}
    expect: nothing
