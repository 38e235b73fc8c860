# They are forwarded as they come, with no reassembly, and one's return leaves the other alone.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: Each fragment is a DFF packet with its own path
requirements: [DFF-13.2.2-ORDER, DFF-13.2.2-LOWPAN, DFF-9.2-5]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
packets:
  head: {payload: first-fragment}
  tail: {like: head, differs_in: fragment}
steps:
  - receive: {packet: head, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: tail, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - receive: {packet: tail, from: prev, hop_limit: 55}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 54}
  - receive: {packet: head, from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
