protocol: smf
title: An ESP header is found behind other IPv4 options
requirements: [SMF-6.2.1-IPSEC]
tags: [table-4-row-4]
ip: 4
needs: [identifier]
steps:
  - packet: {ipsec: {type: esp, sequence: 1}, router_alert: true}
    expect: forward
  - packet: {ipsec: {type: esp, sequence: 2}, router_alert: true}
    expect: forward
  - packet: {from: other, ipsec: {type: esp, sequence: 1}, router_alert: true}
    expect: nothing
  - packet: {from: other, ipsec: {type: esp, sequence: 2}, router_alert: true}
    expect: nothing
