protocol: smf
title: A source may use one Identifier for two groups
requirements: [SMF-6.1.2-OPTION]
tags: [table-3-row-3]
ip: 6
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
