# Each Identifier differs from the one before in one octet.
protocol: smf
title: Each octet of a 24-bit Identifier counts
requirements: [SMF-6.1.2-OPTION]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "010101"}}
    expect: forward
  - packet: {option: {identifier: "010102"}}
    expect: forward
  - packet: {option: {identifier: "010202"}}
    expect: forward
  - packet: {option: {identifier: "020202"}}
    expect: forward
  - packet: {from: other, option: {identifier: "020202"}}
    expect: nothing
