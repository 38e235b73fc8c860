protocol: smf
title: In H-DPD, IPv4 packets with the same data are told apart by Identification
requirements: [SMF-6.2.2-IDENTIFICATION]
ip: 4
needs: [hash]
steps:
  - packet: {identification: 0x1234}
    expect: forward
  - packet: {identification: 0x1235}
    expect: forward
  - packet: {identification: 0x1334}
    expect: forward
  - packet: {from: other, identification: 0x1234}
    expect: nothing
  - packet: {from: other, identification: 0x1334}
    expect: nothing
