# The draft sets neither the start nor the step.
#
#   device ──> chosen
title: The router's packets have numbers of their own
requirements: [DFF-12-UNIQUE, DFF-12-CREATED]
modes: [mesh-under]
profiles: [draft-03]
packets:
  first: {}
  second: {}
  third: {}
steps:
  - originate: {packet: first}
    expect: {to: untried, dup: 0, ret: 0}
  - originate: {packet: second}
    expect: {to: untried, dup: 0, ret: 0}
  - originate: {packet: third}
    expect: {to: untried, dup: 0, ret: 0}
