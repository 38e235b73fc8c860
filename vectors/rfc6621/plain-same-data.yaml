protocol: smf
title: IPv4 packets with the same data are told apart by Identification
requirements: [SMF-6.2.2-IDENTIFICATION]
tags: [table-5-row-3]
ip: 4
needs: [identifier, rfc6621]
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
