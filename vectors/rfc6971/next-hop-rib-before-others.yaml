# The judge warns if the second is passed over.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: The RIB's Next Hops are all tried, before other neighbours
requirements: [DFF-11-ALL-ROUTES, DFF-11-ORDER]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 60, ret: 1}
    expect:
      - {to: second, dup: 0, ret: 0, hop_limit: 59}
      - {to: untried, dup: 0, ret: 0, hop_limit: 59}
      - {to: prev, dup: 0, ret: 1, hop_limit: 59}
