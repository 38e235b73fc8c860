# Figure 6. The IPv6 packet inside keeps its source.
#
#   outside ──> device ══> chosen
title: A packet from outside gets the border router as Originator
requirements: [DFF-14.2-BORDER, DFF-12-CREATED, DFF-9.1-1]
tags: [border]
modes: [mesh-under]
packets:
  packet: {destination: routed}
steps:
  - enter: {}
    expect: {to: untried, dup: 0, ret: 0}
