protocol: smf
title: An Identifier that has wrapped round is a new one
requirements: [SMF-6.1.2-OPTION]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "ffff"}}
    expect: forward
  - packet: {option: {identifier: "0000"}}
    expect: forward
  - packet: {option: {identifier: "0001"}}
    expect: forward
  - packet: {from: other, option: {identifier: "ffff"}}
    expect: nothing
  - packet: {from: other, option: {identifier: "0001"}}
    expect: nothing
