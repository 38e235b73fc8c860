# Figure 5, at router R.
#
#   prev ══> device ──> outside
title: A tunnel's inner packet leaves the domain as plain IPv6
requirements: [DFF-14.1-EXIT, DFF-14-SCOPE]
tags: [border]
modes: [route-over]
packets:
  packet: {destination: outside, tunnel: true}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: outside
