protocol: smf
title: A whole packet with a Fragment header is identified by it
requirements: [SMF-6.1.2-FRAGMENT]
tags: [table-2-row-1]
ip: 6
needs: [identifier]
steps:
  - packet: {fragment: {more: false}}
    expect: forward
  - packet: {from: other, fragment: {more: false}, hop_limit: 19}
    expect: nothing
