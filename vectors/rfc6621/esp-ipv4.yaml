protocol: smf
title: An IPv4 ESP packet is forwarded once
requirements: [SMF-6.2.1-IPSEC]
tags: [table-4-row-4]
ip: 4
needs: [identifier]
steps:
  - packet: {ipsec: {type: esp}}
    expect: forward
  - packet: {from: other, ipsec: {type: esp}, hop_limit: 19}
    expect: nothing
