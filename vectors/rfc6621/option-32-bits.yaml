protocol: smf
title: Each octet of a 32-bit Identifier counts
requirements: [SMF-6.1.2-OPTION]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "01000005"}}
    expect: forward
  - packet: {option: {identifier: "02000005"}}
    expect: forward
  - packet: {from: other, option: {identifier: "02000005"}}
    expect: nothing
