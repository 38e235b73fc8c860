# The field has four bits.
protocol: loadng
title: An RREQ is flooded with 14 weak links, and not with 15
requirements: [LOADNG-12.2-LIMIT]
steps:
  - rreq: {seq: 100}
    expect: {type: rreq}
  - rreq: {seq: 101, weak_links: 14}
    expect: {type: rreq, weak_links: 14}
    blame: LOADNG-12.2-LIMIT
  - rreq: {seq: 102, weak_links: 15}
    expect: nothing
