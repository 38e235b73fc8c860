# No router should have sent it, and the RFC does not cover it.
#
#   prev ──> device (destination)
title: A packet with Hop Limit 0 is delivered or dropped
requirements: [DFF-9.2-2]
tags: [boundary, reading]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: device}
steps:
  - receive: {from: prev, hop_limit: 0}
    expect:
      - delivery
      - nothing
