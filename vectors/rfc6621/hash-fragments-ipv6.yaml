protocol: smf
title: In H-DPD, each IPv6 fragment is forwarded once
requirements: [SMF-6.1.3-HASH]
ip: 6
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
