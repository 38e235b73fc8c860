# There is one counter for all destinations.
#
#   device ──> chosen
title: Each packet has the next number, wherever it goes
requirements: [DFF-12-STEP, DFF-12-UNIQUE]
packets:
  first: {}
  second: {}
  third: {}
steps:
  - originate: {packet: first}
    expect: {to: untried, dup: 0, ret: 0}
  - originate: {packet: second}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
  - originate: {packet: third}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
