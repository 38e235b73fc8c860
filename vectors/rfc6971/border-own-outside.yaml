# It never enters the routing domain.
#
#   prev ══> device ──> outside
title: The router's own packet for the outside has no DFF header
requirements: [DFF-14-SCOPE]
tags: [border]
packets:
  packet: {destination: outside}
steps:
  - originate: {}
    expect: outside
