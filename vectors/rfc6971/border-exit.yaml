# Figure 5, at router R.
#
#   prev ══> device ──> outside
title: A packet for the outside leaves as plain IPv6
requirements: [DFF-14.2-BORDER, DFF-14-SCOPE]
tags: [border]
modes: [mesh-under]
packets:
  packet: {destination: outside}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: outside
