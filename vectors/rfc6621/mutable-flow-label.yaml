protocol: smf
title: A copy with another flow label is still a copy
requirements: [SMF-6.1.3-MUTABLE]
ip: 6
steps:
  - packet: {}
    expect: forward
  - packet: {from: other, flow_label: 0x12345}
    expect: nothing
