protocol: smf
title: In H-DPD, each IPv6 IPsec packet is forwarded once
requirements: [SMF-6.1.3-HASH]
ip: 6
needs: [hash]
steps:
  - packet: {ipsec: {type: esp}}
    expect: forward
  - packet: {ipsec: {type: esp}, serial: 2}
    expect: forward
  - packet: {ipsec: {type: ah}, serial: 3}
    expect: forward
  - packet: {from: other, ipsec: {type: esp}}
    expect: nothing
  - packet: {from: other, ipsec: {type: ah}, serial: 3}
    expect: nothing
