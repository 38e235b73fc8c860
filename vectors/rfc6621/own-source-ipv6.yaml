# The device has never seen it, so duplicate detection cannot stand in for the rule.
protocol: smf
title: A packet from the device's own IPv6 address is not forwarded
requirements: [SMF-5-OWN-IP]
tags: [rule-4]
ip: 6
steps:
  - packet: {source: device}
    expect: nothing
