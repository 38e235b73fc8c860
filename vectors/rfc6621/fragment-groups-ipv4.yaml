protocol: smf
title: IPv4 fragments for two groups are told apart
requirements: [SMF-6.2.1-FRAGMENT]
tags: [table-5-row-1]
ip: 4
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
