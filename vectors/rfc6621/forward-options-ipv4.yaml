protocol: smf
title: An IPv4 packet keeps its options, whatever it carries
requirements: [SMF-5-FORWARD, SMF-5-INTACT]
ip: 4
steps:
  - packet: {router_alert: true, transport: other, traffic_class: 0x28, dont_fragment: true}
    expect: forward
