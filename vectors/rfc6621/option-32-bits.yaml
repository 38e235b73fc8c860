# Each Identifier differs from the one before in one octet.
protocol: smf
title: Each octet of a 32-bit Identifier counts
requirements: [SMF-6.1.2-OPTION]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "01010101"}}
    expect: forward
  - packet: {option: {identifier: "01010102"}}
    expect: forward
  - packet: {option: {identifier: "01010202"}}
    expect: forward
  - packet: {option: {identifier: "01020202"}}
    expect: forward
  - packet: {option: {identifier: "02020202"}}
    expect: forward
  - packet: {from: other, option: {identifier: "02020202"}}
    expect: nothing
