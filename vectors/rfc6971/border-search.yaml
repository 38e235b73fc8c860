# When the search ends it is dropped, and does not go back out with its DFF header.
#
#   outside ──> device ══> chosen
title: A packet from outside is searched for like the router's own
requirements: [DFF-9.1-5, DFF-9.2-6.2.6, DFF-14-SCOPE]
tags: [border]
packets:
  packet: {destination: routed}
steps:
  - enter: {}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {from: other, hop_limit: 40}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 39}
  - receive: {from: chosen, hop_limit: 30, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 29, then: repeat}
      - nothing
