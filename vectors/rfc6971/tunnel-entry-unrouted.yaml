# The router may know the domain's prefix all the same, so either is accepted.
#
#   outside ──> device ══> chosen
title: With no route, the tunnel ends at the destination or the Next Hop
requirements: [DFF-14.1-ENTRY-EXIT, DFF-14.1-ENTRY]
tags: [border]
modes: [route-over]
packets:
  packet: {destination: unrouted}
steps:
  - enter: {}
    expect:
      - {to: untried, dup: 0, ret: 0}
      - nothing
