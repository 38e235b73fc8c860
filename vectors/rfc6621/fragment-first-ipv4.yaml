protocol: smf
title: The first IPv4 fragment is forwarded once
requirements: [SMF-6.2.1-FRAGMENT]
tags: [table-4-row-6]
ip: 4
needs: [identifier]
steps:
  - packet: {fragment: {offset: 0}}
    expect: forward
  - packet: {from: other, fragment: {offset: 0}, hop_limit: 19}
    expect: nothing
