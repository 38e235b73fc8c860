# Step 2 comes before the Processed Set is consulted. Removing duplicates is for upper layers.
#
#   prev ──> device (destination)
title: A second copy is delivered too, and not returned
requirements: [DFF-9.2-2]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: device}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: delivery
  - receive: {from: other, hop_limit: 60, dup: 1}
    expect: delivery
  - receive: {from: other, hop_limit: 55}
    expect: delivery
