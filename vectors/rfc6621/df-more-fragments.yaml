protocol: smf
title: An IPv4 packet with DF and MF is invalid
requirements: [SMF-6.2.1-INVALID]
tags: [table-4-row-1]
ip: 4
needs: [identifier]
steps:
  - packet: {dont_fragment: true, fragment: {offset: 0}}
    expect: nothing
  - packet: {dont_fragment: true, fragment: {offset: 64}, serial: 2}
    expect: nothing
