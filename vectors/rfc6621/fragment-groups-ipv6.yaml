protocol: smf
title: IPv6 fragments for two groups are told apart
requirements: [SMF-6.1.2-FRAGMENT]
tags: [table-3-row-1]
ip: 6
needs: [identifier]
steps:
  - packet: {fragment: {offset: 32}}
    expect: forward
  - packet: {fragment: {offset: 32}, destination: group}
    expect: forward
  - packet: {from: other, fragment: {offset: 32}}
    expect: nothing
  - packet: {from: other, fragment: {offset: 32}, destination: group}
    expect: nothing
