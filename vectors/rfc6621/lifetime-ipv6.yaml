protocol: smf
title: An IPv6 packet is remembered for MAX_PACKET_LIFETIME
requirements: [SMF-6-LIFETIME]
ip: 6
steps:
  - packet: {}
    expect: forward
  - wait: most_of_lifetime
  - packet: {from: other}
    expect: nothing
