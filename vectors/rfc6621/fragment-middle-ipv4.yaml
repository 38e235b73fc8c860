protocol: smf
title: A middle IPv4 fragment is forwarded once
requirements: [SMF-6.2.1-FRAGMENT]
tags: [table-4-row-6]
ip: 4
needs: [identifier]
steps:
  - packet: {fragment: {offset: 64}}
    expect: forward
  - packet: {from: other, fragment: {offset: 64}, hop_limit: 19}
    expect: nothing
