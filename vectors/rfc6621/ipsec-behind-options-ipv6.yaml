protocol: smf
title: An ESP header is found behind other IPv6 options
requirements: [SMF-6.1.2-IPSEC]
tags: [table-2-row-2]
ip: 6
needs: [identifier]
steps:
  - packet: {ipsec: {type: esp, sequence: 1}, router_alert: true, destination_option: 1}
    expect: forward
  - packet: {ipsec: {type: esp, sequence: 2}, router_alert: true, destination_option: 1}
    expect: forward
  - packet: {from: other, ipsec: {type: esp, sequence: 1}, router_alert: true, destination_option: 1}
    expect: nothing
  - packet: {from: other, ipsec: {type: esp, sequence: 2}, router_alert: true, destination_option: 1}
    expect: nothing
