# Figure 6, at router D.
#
#   prev ──> device (destination)
title: A tunnel's inner packet for the router is delivered
requirements: [DFF-14.1-EXIT, DFF-9.2-2]
tags: [border]
modes: [route-over]
packets:
  packet: {destination: device, tunnel: true}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: delivery
