protocol: smf
title: A packet for a configured IPv6 group is forwarded
requirements: [SMF-5-GROUPS]
ip: 6
steps:
  - packet: {destination: group}
    expect: forward
