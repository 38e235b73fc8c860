protocol: smf
title: The first IPv6 fragment is forwarded once
requirements: [SMF-6.1.2-FRAGMENT]
tags: [table-2-row-1]
ip: 6
needs: [identifier]
steps:
  - packet: {fragment: {offset: 0}}
    expect: forward
  - packet: {from: other, fragment: {offset: 0}, hop_limit: 19}
    expect: nothing
