# Step 6 of section 9.1 asks for section 10, as forwarding does. One drop could be a short
# candidate list, which is allowed. So the case fails only a router that drops four such packets,
# and between them shows each time that it has a further candidate: for another's packet in the
# same plight, and for its own in the other.
#
#   device ──x chosen
#      └─────> untried
title: The Originator does not drop a lost packet while it has candidates
requirements: [DFF-9.1-6]
tags: [reading]
packets:
  own1: {}
  foreign1: {}
  control1: {}
  own2: {}
  foreign2: {}
  control2: {}
  own3: {}
  foreign3: {}
  control3: {}
  own4: {}
steps:
  - originate: {packet: own1}
    expect: {to: untried, dup: 0, ret: 0}
  - link_fails: {packet: own1}
    expect:
      - {to: untried, dup: 1, ret: 0, then: end}
      - nothing
  - receive: {packet: foreign1, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: foreign1}
    expect: {to: untried, dup: 1, ret: 0}
  - originate: {packet: control1}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {packet: control1, from: chosen, hop_limit: 40, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 39}
  - originate: {packet: own2}
    expect: {to: untried, dup: 0, ret: 0}
  - link_fails: {packet: own2}
    expect:
      - {to: untried, dup: 1, ret: 0, then: end}
      - nothing
  - receive: {packet: foreign2, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: foreign2}
    expect: {to: untried, dup: 1, ret: 0}
  - originate: {packet: control2}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {packet: control2, from: chosen, hop_limit: 40, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 39}
  - originate: {packet: own3}
    expect: {to: untried, dup: 0, ret: 0}
  - link_fails: {packet: own3}
    expect:
      - {to: untried, dup: 1, ret: 0, then: end}
      - nothing
  - receive: {packet: foreign3, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: foreign3}
    expect: {to: untried, dup: 1, ret: 0}
  - originate: {packet: control3}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {packet: control3, from: chosen, hop_limit: 40, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 39}
  - originate: {packet: own4}
    expect: {to: untried, dup: 0, ret: 0}
  - link_fails: {packet: own4}
    expect:
      - {to: untried, dup: 1, ret: 0, then: end}
      - outcome: nothing
        breaks: DFF-9.1-6
        because: >-
          the device drops its own packet at the first failure, though it tries a further
          neighbour for another's packet, and for its own after a return
