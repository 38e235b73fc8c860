protocol: smf
title: In H-DPD, an option that cannot change en route counts
requirements: [SMF-6.1.3-HASH]
ip: 6
needs: [hash]
steps:
  - packet: {}
    expect: forward
  - packet: {router_alert: true}
    expect: forward
  - packet: {destination_option: 1}
    expect: forward
  - packet: {destination_option: 2}
    expect: forward
  - packet: {from: other}
    expect: nothing
  - packet: {from: other, destination_option: 2}
    expect: nothing
