# With no candidate the Next Hop would be the router itself.
#
#   device ──> chosen
title: The router's own packet with no route is sent to a neighbour, or not at all
requirements: [DFF-9.1-4, DFF-11-SELF]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: unrouted}
steps:
  - originate: {}
    expect:
      - {to: untried, dup: 0, ret: 0}
      - nothing
