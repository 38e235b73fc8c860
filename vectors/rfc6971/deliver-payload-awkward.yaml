# The DFF header must not be left in, nor anything trimmed.
#
#   prev ──> device (destination)
title: What is delivered is the payload, octet for octet
requirements: [DFF-9.2-2]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: device, payload: awkward}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: delivery
