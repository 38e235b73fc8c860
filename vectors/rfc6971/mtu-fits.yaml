# In route-over, room is left for the encapsulation limit option that RFC 2473 allows.
#
#   outside ──> device ══> chosen
title: A packet that just fits with the added headers goes on
requirements: [DFF-9.1-3]
tags: [border, boundary]
packets:
  packet: {destination: routed, payload: mtu}
steps:
  - enter: {}
    expect: {to: untried, dup: 0, ret: 0}
