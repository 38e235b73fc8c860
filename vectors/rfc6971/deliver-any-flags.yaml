# Step 2 does not look at DUP or RET.
#
#   prev ──> device (destination)
title: A packet is delivered whatever its flags
requirements: [DFF-9.2-2]
profiles: [rfc6971, draft-03]
packets:
  first: {destination: device}
  second: {destination: device}
  third: {destination: device}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64, dup: 1}
    expect: delivery
  - receive: {packet: second, from: prev, hop_limit: 255, ret: 1}
    expect: delivery
  - receive: {packet: third, from: prev, hop_limit: 128, dup: 1, ret: 1}
    expect: delivery
