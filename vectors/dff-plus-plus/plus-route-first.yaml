# The first packet comes from the RIB's Next Hop, so it goes elsewhere though nothing has gone wrong
# with the route, and the router has no cause to remove it.
title: The RIB's Next Hop comes before the one that the last packet took
requirements: [DFF-PLUS-1]
tags: [dff++]
packets:
  first: {destination: routed}
  second: {like: first, differs_in: sequence}
steps:
  - receive: {packet: first, from: best, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: second, from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63, then: end}
