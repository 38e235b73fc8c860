protocol: smf
title: Two sources may use one Identifier
requirements: [SMF-6.1.2-OPTION]
tags: [table-3-row-3]
ip: 6
needs: [identifier]
steps:
  - packet: {}
    expect: forward
  - packet: {source: second}
    expect: forward
  - packet: {from: other}
    expect: nothing
  - packet: {from: other, source: second}
    expect: nothing
