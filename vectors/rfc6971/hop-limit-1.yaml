# The decrement comes first, and leaves zero.
#
#   prev ──> device ──x
title: A packet that arrives with Hop Limit 1 is dropped
requirements: [DFF-9.2-4, DFF-9.2-3]
tags: [boundary, smoke]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 1}
    expect: nothing
