# The draft lets any packet go straight back, so only where a search ends shows that the tuple was
# gone. A loop on the way does not renew it.
#
#   prev ──> device ──> chosen
#               ^
#             other
title: After P_HOLD_TIME a packet has a new P_prev_hop
requirements: [DFF-8-HOLD-TIME, DFF-6.2-P_TIME]
tags: [hold-time]
modes: [mesh-under]
profiles: [draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: half-hold-time
  - receive: {from: prev, hop_limit: 60}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 59}
  - wait: {until: just-after-expiry, since: 1}
  - receive: {from: other, hop_limit: 55, ret: 1}
    expect:
      - {to: onward, dup: 0, ret: 0, hop_limit: 54}
      - {to: other, dup: 0, ret: 1, hop_limit: 54, then: end}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: other, dup: 0, ret: 1, hop_limit: 49}
