# Figure 7.
#
#   outside ──> device ══> chosen
title: A packet that only crosses the domain goes to the other border router
requirements: [DFF-14.2-BORDER]
tags: [border]
modes: [mesh-under]
packets:
  packet: {destination: external}
steps:
  - enter: {}
    expect: {to: untried, dup: 0, ret: 0}
