protocol: smf
title: A marked IPsec packet is invalid
requirements: [SMF-6.1.2-INVALID]
tags: [table-2-row-4]
ip: 6
needs: [identifier, rfc6621]
steps:
  - packet: {ipsec: {type: esp}, option: {identifier: "0005"}}
    expect: nothing
  - packet: {ipsec: {type: ah}, serial: 2, option: {identifier: "0006"}}
    expect: nothing
