# The last value that may be forwarded.
#
#   prev ──> device ──> chosen
title: A packet that arrives with Hop Limit 2 goes on with 1
requirements: [DFF-9.2-4, DFF-9.2-3]
tags: [boundary]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 2}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 1}
