protocol: smf
title: IPv4 broadcast and reserved addresses are not flooded
requirements: [SMF-5-UNICAST]
tags: [rule-1]
ip: 4
steps:
  - packet: {destination: 255.255.255.255}
    expect: nothing
  - packet: {destination: 240.0.1.186, serial: 2}
    expect: nothing
