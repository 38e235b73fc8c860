# Figure 5, at router S.
#
#   device ──> chosen
title: The router's own packet for beyond the domain goes to the border router
requirements: [DFF-14.2-BORDER]
tags: [border]
modes: [mesh-under]
packets:
  packet: {destination: external}
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
