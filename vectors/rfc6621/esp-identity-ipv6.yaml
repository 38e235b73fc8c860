protocol: smf
title: IPv6 ESP packets are told apart by sequence number, SPI and source
requirements: [SMF-6.1.2-IPSEC]
tags: [table-3-row-2]
ip: 6
needs: [identifier]
steps:
  - packet: {ipsec: {type: esp, sequence: 7}}
    expect: forward
  - packet: {ipsec: {type: esp, sequence: 7, spi: 0x1001}}
    expect: forward
  - packet: {ipsec: {type: esp, sequence: 7, spi: 0x1001000}}
    expect: forward
  - packet: {ipsec: {type: esp, sequence: 7}, source: second}
    expect: forward
  - packet: {ipsec: {type: esp, sequence: 8}}
    expect: forward
  - packet: {ipsec: {type: esp, sequence: 0x10008}}
    expect: forward
