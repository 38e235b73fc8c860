protocol: smf
title: An IPv6 ESP packet is forwarded once
requirements: [SMF-6.1.2-IPSEC]
tags: [table-2-row-2]
ip: 6
needs: [identifier]
steps:
  - packet: {ipsec: {type: esp}}
    expect: forward
  - packet: {from: other, ipsec: {type: esp}, hop_limit: 19}
    expect: nothing
