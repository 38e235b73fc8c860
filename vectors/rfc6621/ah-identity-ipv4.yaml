protocol: smf
title: IPv4 AH packets are told apart by sequence number, SPI and source
requirements: [SMF-6.2.1-IPSEC]
tags: [table-5-row-2]
ip: 4
needs: [identifier]
steps:
  - packet: {ipsec: {type: ah, sequence: 7}}
    expect: forward
  - packet: {ipsec: {type: ah, sequence: 7, spi: 0x1001}}
    expect: forward
  - packet: {ipsec: {type: ah, sequence: 7, spi: 0x1001000}}
    expect: forward
  - packet: {ipsec: {type: ah, sequence: 7}, source: second}
    expect: forward
  - packet: {ipsec: {type: ah, sequence: 8}}
    expect: forward
  - packet: {ipsec: {type: ah, sequence: 0x10008}}
    expect: forward
