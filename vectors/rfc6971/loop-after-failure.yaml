# The first copy may have arrived although its ACK did not, and comes round with DUP=0.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A loop is still noticed after a failure
requirements: [DFF-9.2-6.1, DFF-7-DUP]
tags: [reading]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63, as: first}
  - link_fails: {}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {from: first, hop_limit: 50}
    expect:
      - {to: first, dup: 0, ret: 1, hop_limit: 49}
      - {to: first, dup: 1, ret: 1, hop_limit: 49}
