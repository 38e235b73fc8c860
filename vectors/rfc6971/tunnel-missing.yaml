# Its sender was wrong. The router may drop it, search on, or strip the option; it may not let the
# option out.
#
#   prev ══> device ──> outside
title: A DFF packet for the outside that came in no tunnel keeps its option inside
requirements: [DFF-14-SCOPE]
tags: [border]
modes: [route-over]
packets:
  packet: {destination: outside}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect:
      - nothing
      - outside
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63}
