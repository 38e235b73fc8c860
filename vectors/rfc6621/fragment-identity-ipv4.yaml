protocol: smf
title: IPv4 fragments are told apart by Identification, source and protocol
requirements: [SMF-6.2.1-FRAGMENT]
tags: [table-5-row-1]
ip: 4
needs: [identifier]
steps:
  - packet: {fragment: {offset: 32}, identification: 0x1234}
    expect: forward
  - packet: {fragment: {offset: 32}, identification: 0x1235}
    expect: forward
  - packet: {fragment: {offset: 32}, identification: 0x1334}
    expect: forward
  - packet: {fragment: {offset: 32}, identification: 0x1234, source: second}
    expect: forward
  - packet: {fragment: {offset: 32}, identification: 0x1234, transport: other}
    expect: forward
  - packet: {from: other, fragment: {offset: 32}, identification: 0x1234}
    expect: nothing
  - packet: {from: other, fragment: {offset: 32}, identification: 0x1234, transport: other}
    expect: nothing
