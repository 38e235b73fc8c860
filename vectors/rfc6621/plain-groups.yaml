protocol: smf
title: IPv4 packets with one Identification are told apart by group
requirements: [SMF-6.2.1-PLAIN]
tags: [table-5-row-3]
ip: 4
needs: [identifier]
steps:
  - packet: {}
    expect: forward
  - packet: {destination: group}
    expect: forward
  - packet: {from: other}
    expect: nothing
  - packet: {from: other, destination: group}
    expect: nothing
