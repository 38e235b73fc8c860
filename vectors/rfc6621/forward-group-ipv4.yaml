protocol: smf
title: A packet for a configured IPv4 group is forwarded
requirements: [SMF-5-GROUPS]
ip: 4
steps:
  - packet: {destination: group}
    expect: forward
