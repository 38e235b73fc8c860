# A source may leave the Identification at 0 when it sets DF (RFC 6864).
protocol: smf
title: IPv4 packets with one Identification are told apart by their data
requirements: [SMF-6.2.1-PLAIN]
tags: [table-4-row-3]
ip: 4
needs: [identifier, rfc6621]
steps:
  - packet: {dont_fragment: true, identification: 0, payload: 1}
    expect: forward
  - packet: {dont_fragment: true, identification: 0, payload: 2}
    expect: forward
  - packet: {dont_fragment: true, identification: 0, payload: 3}
    expect: forward
  - packet: {from: other, dont_fragment: true, identification: 0, payload: 1}
    expect: nothing
  - packet: {from: other, dont_fragment: true, identification: 0, payload: 3}
    expect: nothing
