# Figure 5. The DFF option goes in the outer header.
#
#   device ──> chosen
title: The router's own packet for beyond the domain is tunnelled to an exit
requirements: [DFF-14.1-SOURCE, DFF-14.1-SOURCE-EXIT, DFF-14.1-OUTER, DFF-9.1-1]
tags: [border]
modes: [route-over]
packets:
  packet: {destination: external}
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
