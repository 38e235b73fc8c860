# Played once for each bit. This shows the difference also on a router that has no route, or few
# candidates.
#
#   prev ──> device ──> chosen
#               ^
#             other
title: RET=1 on a packet that differs in one bit of the Originator is no return
requirements: [DFF-9.2-5, DFF-9.2-5.2]
tags: [boundary]
packets:
  base: {}
  twin: {like: base, differs_in: originator-bit}
steps:
  - receive: {packet: base, from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63}
  # With RET=1 from an untried neighbour, a known packet is dropped and a new one is not. With
  # RET=0, a loop would look like a new packet with no candidate.
  - receive: {packet: twin, from: other, hop_limit: 60, ret: 1}
    expect:
      - {to: onward, dup: 0, ret: 0, hop_limit: 59}
      - {to: other, dup: 0, ret: 1, hop_limit: 59}
