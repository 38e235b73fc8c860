protocol: smf
title: An IPv6 AH packet is forwarded once
requirements: [SMF-6.1.2-IPSEC]
tags: [table-2-row-2]
ip: 6
needs: [identifier]
steps:
  - packet: {ipsec: {type: ah}}
    expect: forward
  - packet: {from: other, ipsec: {type: ah}, hop_limit: 19}
    expect: nothing
