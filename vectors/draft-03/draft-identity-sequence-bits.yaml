# Played once for each bit. The draft lets any packet go straight back, so only where a search
# ends shows whose tuple it was.
#
#   prev ──> device ──> chosen
#               ^
#             other
title: A packet that differs in one bit of the sequence number has its own P_prev_hop
requirements: [DFF-9.2-5]
tags: [boundary]
modes: [mesh-under]
profiles: [draft-03]
packets:
  base: {}
  twin: {like: base, differs_in: sequence-bit}
steps:
  - receive: {packet: base, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: twin, from: other, hop_limit: 60, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 59}
      - {to: other, dup: 0, ret: 1, hop_limit: 59, then: end}
  - receive: {packet: twin, from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: other, dup: 0, ret: 1, hop_limit: 49}
