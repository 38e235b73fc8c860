# The MTU that is reported must leave room for the added headers.
#
#   outside <──> device ──x
title: A packet one octet too big is discarded, and its source is told
requirements: [DFF-15-1, DFF-15-3, DFF-9.1-3]
tags: [border, boundary]
packets:
  packet: {destination: routed, payload: over-mtu}
steps:
  - enter: {}
    expect: too-big
