protocol: smf
title: The last IPv6 fragment is forwarded once
requirements: [SMF-6.1.2-FRAGMENT]
tags: [table-2-row-1]
ip: 6
needs: [identifier]
steps:
  - packet: {fragment: {offset: 64, more: false}}
    expect: forward
  - packet: {from: other, fragment: {offset: 64, more: false}, hop_limit: 19}
    expect: nothing
