protocol: smf
title: A large IPv6 packet is forwarded whole
requirements: [SMF-5-FORWARD, SMF-5-INTACT]
ip: 6
steps:
  - packet: {size: 1280}
    expect: forward
