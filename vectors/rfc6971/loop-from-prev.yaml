# Who sent it does not matter, only that the tuple exists and RET=0.
#
#   prev ──> device ──> chosen
title: A second copy from P_prev_hop is a loop too
requirements: [DFF-9.2-6.1]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: prev, hop_limit: 60}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 59}
