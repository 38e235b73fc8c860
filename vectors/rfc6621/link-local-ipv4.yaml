# All systems, LL-MANET-Routers, one that ends as SL-MANET-ROUTERS does, and the last of the block.
protocol: smf
title: Link-local IPv4 multicast is not forwarded
requirements: [SMF-5-LINK-LOCAL]
tags: [rule-3]
ip: 4
steps:
  - packet: {destination: 224.0.0.1, serial: 1}
    expect: nothing
  - packet: {destination: 224.0.0.109, serial: 2}
    expect: nothing
  - packet: {destination: 224.0.0.186, serial: 3}
    expect: nothing
  - packet: {destination: 224.0.0.255, serial: 4}
    expect: nothing
