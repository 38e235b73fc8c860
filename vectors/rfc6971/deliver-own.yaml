# On a live link, the reply to an echo request shows the delivery.
#
#   prev ──> device (destination)
title: A packet for the router is delivered, and not forwarded
requirements: [DFF-9.2-2]
tags: [smoke]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: device}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: delivery
