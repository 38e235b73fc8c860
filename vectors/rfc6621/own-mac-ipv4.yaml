protocol: smf
title: An IPv4 frame from the device's own MAC address is not forwarded
requirements: [SMF-5-OWN-MAC]
tags: [rule-5]
ip: 4
steps:
  - packet: {from: device}
    expect: nothing
