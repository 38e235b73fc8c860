protocol: smf
title: A large IPv4 packet is forwarded whole
requirements: [SMF-5-FORWARD, SMF-5-INTACT]
ip: 4
steps:
  - packet: {size: 1280}
    expect: forward
