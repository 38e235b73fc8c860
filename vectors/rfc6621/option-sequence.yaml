protocol: smf
title: Marked packets with the same data are told apart by Identifier
requirements: [SMF-6.1.2-OPTION]
tags: [table-3-row-3]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "0105"}}
    expect: forward
  - packet: {option: {identifier: "0106"}}
    expect: forward
  - packet: {option: {identifier: "0205"}}
    expect: forward
  - packet: {from: other, option: {identifier: "0105"}}
    expect: nothing
  - packet: {from: other, option: {identifier: "0205"}}
    expect: nothing
