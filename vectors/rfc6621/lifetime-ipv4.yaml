protocol: smf
title: An IPv4 packet is remembered for MAX_PACKET_LIFETIME
requirements: [SMF-6-LIFETIME]
ip: 4
steps:
  - packet: {}
    expect: forward
  - wait: most_of_lifetime
  - packet: {from: other}
    expect: nothing
