protocol: smf
title: IPv4 AH and ESP packets with one SPI and number are told apart
requirements: [SMF-6.2.1-IPSEC]
tags: [table-5-row-2]
ip: 4
needs: [identifier]
steps:
  - packet: {ipsec: {type: esp}}
    expect: forward
  - packet: {ipsec: {type: ah}}
    expect: forward
  - packet: {from: other, ipsec: {type: esp}}
    expect: nothing
  - packet: {from: other, ipsec: {type: ah}}
    expect: nothing
