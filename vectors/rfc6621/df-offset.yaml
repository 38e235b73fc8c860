protocol: smf
title: An IPv4 packet with DF and an offset is invalid
requirements: [SMF-6.2.1-INVALID]
tags: [table-4-row-2]
ip: 4
needs: [identifier]
steps:
  - packet: {dont_fragment: true, fragment: {offset: 64, more: false}}
    expect: nothing
