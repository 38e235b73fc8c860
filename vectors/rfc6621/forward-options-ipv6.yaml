protocol: smf
title: An IPv6 packet keeps its options, whatever it carries
requirements: [SMF-5-FORWARD, SMF-5-INTACT]
ip: 6
steps:
  - packet: {router_alert: true, transport: other, traffic_class: 0x28, flow_label: 0x12345, destination_option: 1}
    expect: forward
