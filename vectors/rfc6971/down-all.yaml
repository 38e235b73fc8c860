# It must neither go round again nor keep trying P_prev_hop.
#
#   prev <──> device ──x every candidate
title: With every link down, the router comes to rest
requirements: [DFF-10-8]
steps:
  - links_down: [all]
  - receive: {from: prev, hop_limit: 64}
    expect: nothing
