# Only going back costs a second decrement. One drop could be a short candidate list, which is
# allowed. So the case fails only a router that drops four such packets, and between them shows
# six times that it has a further candidate.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: Hop Limit 1 does not stop a lost packet from trying another candidate
requirements: [DFF-10-8]
tags: [boundary]
packets:
  last1: {}
  control1a: {}
  control1b: {}
  last2: {}
  control2a: {}
  control2b: {}
  last3: {}
  control3a: {}
  control3b: {}
  last4: {}
steps:
  - receive: {packet: last1, from: prev, hop_limit: 2}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 1}
  - link_fails: {packet: last1}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 1, then: end}
      - nothing
  - receive: {packet: control1a, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: control1a}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {packet: control1b, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: control1b}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {packet: last2, from: prev, hop_limit: 2}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 1}
  - link_fails: {packet: last2}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 1, then: end}
      - nothing
  - receive: {packet: control2a, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: control2a}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {packet: control2b, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: control2b}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {packet: last3, from: prev, hop_limit: 2}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 1}
  - link_fails: {packet: last3}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 1, then: end}
      - nothing
  - receive: {packet: control3a, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: control3a}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {packet: control3b, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: control3b}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {packet: last4, from: prev, hop_limit: 2}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 1}
  - link_fails: {packet: last4}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 1, then: end}
      - outcome: nothing
        breaks: DFF-10-8
        because: >-
          the device drops a lost packet that has Hop Limit 1, though it tries a further
          neighbour for one that has more
