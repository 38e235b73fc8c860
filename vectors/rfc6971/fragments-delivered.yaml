# Reassembly goes by the mesh header's addresses, not by the last hop.
#
#   prev ──> device (destination)
title: Fragments that took different paths are reassembled
requirements: [DFF-9.2-2, DFF-13.2.2-LOWPAN]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
packets:
  head: {destination: device, payload: first-fragment}
  tail: {like: head, differs_in: fragment}
steps:
  - receive: {packet: head, from: prev, hop_limit: 64}
    expect: nothing
  - receive: {packet: tail, from: other, hop_limit: 60, dup: 1}
    expect: delivery
