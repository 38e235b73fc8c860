# Step 2 comes before the decrement.
#
#   prev ──> device (destination)
title: A packet with Hop Limit 1 is delivered
requirements: [DFF-9.2-2]
tags: [boundary]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: device}
steps:
  - receive: {from: prev, hop_limit: 1}
    expect: delivery
