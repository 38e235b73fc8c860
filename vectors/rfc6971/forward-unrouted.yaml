# With no route the candidates are whichever neighbours the router likes. With none at all, the
# packet goes back, and section 7 wants RET=1 although step 5 does not set it.
#
#   prev ──> device ──> chosen
title: A packet with no route is searched for or returned, never dropped
requirements: [DFF-9.2-5.5, DFF-11-EMPTY, DFF-7-RET-SET]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: unrouted}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63}
