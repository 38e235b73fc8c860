protocol: smf
title: IPv4 packets with one Identification are told apart by group
requirements: [SMF-6.2.1-PLAIN]
tags: [table-5-row-3]
ip: 4
needs: [identifier]
steps:
  - packet: {transport: other}
    expect: forward
  - packet: {transport: other, destination: group}
    expect: forward
  - packet: {from: other, transport: other}
    expect: nothing
  - packet: {from: other, transport: other, destination: group}
    expect: nothing
