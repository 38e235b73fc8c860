protocol: smf
title: IPv6 fragments are told apart by Identification and source
requirements: [SMF-6.1.2-FRAGMENT]
tags: [table-3-row-1]
ip: 6
needs: [identifier]
steps:
  - packet: {fragment: {offset: 32}, identification: 0x00011234}
    expect: forward
  - packet: {fragment: {offset: 32}, identification: 0x00011235}
    expect: forward
  - packet: {fragment: {offset: 32}, identification: 0x00021234}
    expect: forward
  - packet: {fragment: {offset: 32}, identification: 0x00011234, source: second}
    expect: forward
  - packet: {from: other, fragment: {offset: 32}, identification: 0x00011234}
    expect: nothing
  - packet: {from: other, fragment: {offset: 32}, identification: 0x00011234, source: second}
    expect: nothing
