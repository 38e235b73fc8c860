# Every number on the way is checked. Time moves on, so that no two live tuples share one.
#
#   device ──> chosen
title: The numbers run to 65535, and then from 0
requirements: [DFF-12-WRAP, DFF-12-STEP, DFF-12-UNIQUE]
tags: [slow, boundary]
packets:
  series: {destination: routed}
  after: {}
steps:
  - originate: {packet: series, count: 65538}
    expect: legal
  - originate: {packet: after}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
  - receive: {packet: after, from: other, hop_limit: 40}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 39}
