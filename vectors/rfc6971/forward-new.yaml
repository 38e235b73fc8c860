# The plainest case: one packet, one hop, nothing else changed.
#
#   prev ──> device ──> chosen
title: A new packet goes on with one hop less
requirements: [DFF-9.2-5.5, DFF-9.2-3, DFF-9.2-5.3, DFF-7-IDENTITY, DFF-5-NEIGHBORS]
tags: [smoke]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
