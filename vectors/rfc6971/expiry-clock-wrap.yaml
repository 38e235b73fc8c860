# A tuple that is only compared with the clock, and never removed, looks young again after 65.536
# s.
#
#   prev ──> device ──> chosen
#               ^
#             other
title: An expired tuple does not come back when a 16-bit clock wraps
requirements: [DFF-6.2-P_TIME]
tags: [hold-time]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: clock-wrap
  # With RET=1 from an untried neighbour, a known packet is dropped and a new one is not. With
  # RET=0, a loop would look like a new packet with no candidate.
  - receive: {from: other, hop_limit: 60, ret: 1}
    expect:
      - {to: onward, dup: 0, ret: 0, hop_limit: 59}
      - {to: other, dup: 0, ret: 1, hop_limit: 59}
