protocol: smf
title: IPv6 IPsec packets for two groups are told apart
requirements: [SMF-6.1.2-IPSEC]
tags: [table-3-row-2]
ip: 6
needs: [identifier]
steps:
  - packet: {ipsec: {type: esp}}
    expect: forward
  - packet: {ipsec: {type: esp}, destination: group}
    expect: forward
  - packet: {from: other, ipsec: {type: esp}}
    expect: nothing
  - packet: {from: other, ipsec: {type: esp}, destination: group}
    expect: nothing
