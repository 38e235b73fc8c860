protocol: smf
title: An Identifier may have one octet
requirements: [SMF-6.1.2-OPTION]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "05"}}
    expect: forward
  - packet: {option: {identifier: "06"}}
    expect: forward
  - packet: {from: other, option: {identifier: "05"}}
    expect: nothing
  - packet: {from: other, option: {identifier: "06"}}
    expect: nothing
