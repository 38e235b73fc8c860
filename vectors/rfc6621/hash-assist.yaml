protocol: smf
title: Packets with the same data are told apart by their hash assist values
requirements: [SMF-6.1.3-HAV, SMF-6.1.1-KEPT]
ip: 6
needs: [hash]
steps:
  - packet: {}
    expect: forward
  - packet: {option: {hash_assist: "1a2b3c"}}
    expect: forward
  - packet: {option: {hash_assist: "1a2b3d"}}
    expect: forward
  - packet: {from: other}
    expect: nothing
  - packet: {from: other, option: {hash_assist: "1a2b3d"}}
    expect: nothing
