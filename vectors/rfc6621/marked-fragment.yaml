protocol: smf
title: A marked fragment is invalid
requirements: [SMF-6.1.2-INVALID]
tags: [table-2-row-3]
ip: 6
needs: [identifier, rfc6621]
steps:
  - packet: {fragment: {offset: 0}, option: {identifier: "0005"}}
    expect: nothing
  - packet: {fragment: {offset: 64, more: false}, serial: 2, option: {identifier: "0006"}}
    expect: nothing
