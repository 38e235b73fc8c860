# Figure 7.
#
#   outside ──> device ══> chosen
title: A packet that only crosses the domain is tunnelled to an exit
requirements: [DFF-14.1-TRANSIT, DFF-14.1-ENTRY-EXIT]
tags: [border]
modes: [route-over]
packets:
  packet: {destination: external}
steps:
  - enter: {}
    expect: {to: untried, dup: 0, ret: 0}
