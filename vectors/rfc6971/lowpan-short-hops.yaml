# An Originator must not send it. A router that takes it may write either form.
#
#   prev ──> device ──> chosen
title: A packet with a 4-bit Hops Left is dropped or decremented
requirements: [DFF-13.2.2-FIELDS]
tags: [reading]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
packets:
  first: {}
  second: {}
steps:
  - receive: {packet: first, from: prev, hop_limit: 14, form: short-hops}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 13}
      - nothing
  - receive: {packet: second, from: prev, hop_limit: 1, form: short-hops}
    expect: nothing
