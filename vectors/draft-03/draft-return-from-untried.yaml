# The draft lacks the RFC's step 6.2.1.
#
#   prev ──> device ──> chosen
#               ^
#             other
title: A return from a neighbour that never had the packet is a return
requirements: [DFF-9.2-6.2]
modes: [mesh-under]
profiles: [draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 59}
      - {to: prev, dup: 0, ret: 1, hop_limit: 59}
