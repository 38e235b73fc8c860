protocol: smf
title: An ESP header is found behind other extension headers
requirements: [SMF-6.1.2-IPSEC]
tags: [table-2-row-2]
ip: 6
needs: [identifier]
steps:
  - packet: {ipsec: {type: esp}, router_alert: true, destination_options: true}
    expect: forward
  - packet: {ipsec: {type: esp}, router_alert: true, destination_options: true, serial: 2}
    expect: forward
  - packet: {from: other, ipsec: {type: esp}, router_alert: true, destination_options: true}
    expect: nothing
  - packet: {from: other, ipsec: {type: esp}, router_alert: true, destination_options: true, serial: 2}
    expect: nothing
