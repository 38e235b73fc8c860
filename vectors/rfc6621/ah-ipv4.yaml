protocol: smf
title: An IPv4 AH packet is forwarded once
requirements: [SMF-6.2.1-IPSEC]
tags: [table-4-row-4]
ip: 4
needs: [identifier]
steps:
  - packet: {ipsec: {type: ah}}
    expect: forward
  - packet: {from: other, ipsec: {type: ah}, hop_limit: 19}
    expect: nothing
