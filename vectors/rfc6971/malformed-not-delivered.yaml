# Step 1 comes before step 2.
#
#   prev ──> device (destination)
title: A malformed packet for the router is not delivered
requirements: [DFF-9.2-1]
modes: [route-over]
packets:
  packet: {destination: device}
steps:
  - receive: {from: prev, hop_limit: 64, form: option-length-1}
    expect: nothing
