# It is the same packet.
#
#   device ──x chosen
#      └─────> untried
title: Another try takes no number
requirements: [DFF-12-STEP, DFF-7-IDENTITY]
packets:
  first: {}
  second: {}
steps:
  - originate: {packet: first}
    expect: {to: untried, dup: 0, ret: 0}
  - link_fails: {packet: first}
    expect:
      - {to: untried, dup: 1, ret: 0}
      - nothing
  - originate: {packet: second}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
