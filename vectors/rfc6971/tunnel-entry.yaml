# Figure 6. The border router is the Originator, and the inner packet is untouched.
#
#   outside ──> device ══> chosen
title: A packet from outside enters in a tunnel to its destination
requirements: [DFF-14.1-ENTRY, DFF-14.1-OUTER, DFF-14.1-ENTRY-DESTINATION, DFF-9.1-1, DFF-12-CREATED]
tags: [border]
modes: [route-over]
packets:
  packet: {destination: routed}
steps:
  - enter: {}
    expect: {to: untried, dup: 0, ret: 0}
