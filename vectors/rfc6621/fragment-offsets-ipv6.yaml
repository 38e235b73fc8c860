# They all hold the same octets. The offsets 32 and 2080 have the same low eight bits in the header.
protocol: smf
title: IPv6 fragments of one packet are told apart by their offsets
requirements: [SMF-6.1.2-FRAGMENT]
tags: [table-3-row-1]
ip: 6
needs: [identifier]
steps:
  - packet: {fragment: {offset: 32}}
    expect: forward
  - packet: {fragment: {offset: 64}}
    expect: forward
  - packet: {fragment: {offset: 2080}}
    expect: forward
  - packet: {fragment: {offset: 34848, more: false}}
    expect: forward
  - packet: {from: other, fragment: {offset: 32}}
    expect: nothing
  - packet: {from: other, fragment: {offset: 34848, more: false}}
    expect: nothing
