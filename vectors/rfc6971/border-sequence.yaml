# The number must be unique on the router that makes it.
#
#   outside ──> device ══> chosen
title: Packets from outside and the router's own share one counter
requirements: [DFF-12-STEP, DFF-12-CREATED]
tags: [border]
packets:
  first: {destination: routed}
  second: {}
  third: {destination: routed}
steps:
  - enter: {packet: first}
    expect: {to: untried, dup: 0, ret: 0}
  - originate: {packet: second}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
  - enter: {packet: third}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
