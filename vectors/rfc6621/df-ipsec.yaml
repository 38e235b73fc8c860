protocol: smf
title: An IPv4 IPsec packet with DF is forwarded once
requirements: [SMF-6.2.1-IPSEC]
tags: [table-4-row-4]
ip: 4
needs: [identifier]
steps:
  - packet: {dont_fragment: true, ipsec: {type: esp}}
    expect: forward
  - packet: {from: other, dont_fragment: true, ipsec: {type: esp}, hop_limit: 19}
    expect: nothing
