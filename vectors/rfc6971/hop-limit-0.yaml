# The RFC does not cover it; a decrement would make it 255.
#
#   prev ──> device ──x
title: A packet that arrives with Hop Limit 0 is dropped
requirements: [DFF-9.2-4]
tags: [boundary]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 0}
    expect: nothing
