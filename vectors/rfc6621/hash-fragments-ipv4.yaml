protocol: smf
title: In H-DPD, each IPv4 fragment is forwarded once
requirements: [SMF-6.2.2-HASH]
ip: 4
needs: [hash]
steps:
  - packet: {fragment: {offset: 0}}
    expect: forward
  - packet: {fragment: {offset: 40, more: false}, payload: 2}
    expect: forward
  - packet: {from: other, fragment: {offset: 0}}
    expect: nothing
  - packet: {from: other, fragment: {offset: 40, more: false}, payload: 2}
    expect: nothing
