protocol: smf
title: The option is found behind other hop-by-hop options
requirements: [SMF-6.1.2-OPTION]
ip: 6
needs: [identifier]
steps:
  - packet: {router_alert: true, mutable_option: 1}
    expect: forward
  - packet: {router_alert: true, mutable_option: 1, serial: 2, payload: 1}
    expect: forward
  - packet: {from: other, router_alert: true, mutable_option: 1}
    expect: nothing
  - packet: {from: other, router_alert: true, mutable_option: 1, serial: 2, payload: 1}
    expect: nothing
