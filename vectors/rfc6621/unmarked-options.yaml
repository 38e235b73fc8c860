protocol: smf
title: Marking keeps the other hop-by-hop options
requirements: [SMF-6.1.2-ADD, SMF-5-INTACT]
tags: [table-2-row-5]
ip: 6
needs: [identifier, marks]
steps:
  - packet: {option: none, router_alert: true, destination_option: 1}
    expect: marked
