# Only the first has the ESP header.
protocol: smf
title: Fragments of an IPv6 IPsec packet are identified as fragments
requirements: [SMF-6.1.2-FRAGMENT]
tags: [table-2-row-1]
ip: 6
needs: [identifier]
steps:
  - packet: {ipsec: {type: esp}, fragment: {offset: 0}}
    expect: forward
  - packet: {ipsec: {type: esp}, fragment: {offset: 40}}
    expect: forward
  - packet: {ipsec: {type: esp}, fragment: {offset: 80}}
    expect: forward
  - packet: {from: other, ipsec: {type: esp}, fragment: {offset: 0}}
    expect: nothing
  - packet: {from: other, ipsec: {type: esp}, fragment: {offset: 80}}
    expect: nothing
