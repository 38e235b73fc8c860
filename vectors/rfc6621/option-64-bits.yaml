# Each Identifier differs from the one before in one octet.
protocol: smf
title: The first, middle and last octets of a 64-bit Identifier count
requirements: [SMF-6.1.2-OPTION]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "0101010101010101"}}
    expect: [forward, nothing]
    skip_if_dropped: true
  - packet: {option: {identifier: "0101010101010102"}}
    expect: forward
  - packet: {option: {identifier: "0101010201010102"}}
    expect: forward
  - packet: {option: {identifier: "0201010201010102"}}
    expect: forward
  - packet: {from: other, option: {identifier: "0201010201010102"}}
    expect: nothing
