# Weak links are compared first.
protocol: loadng
title: A longer path with fewer weak links is better
requirements: [LOADNG-16.3.4-ORDER]
steps:
  - rreq: {from: prev, hops: 2, weak_links: 1}
    expect: {type: rreq}
  - rreq: {from: other, hops: 9, weak_links: 0}
    allow: {type: rreq, hops: 10}
  - rrep: {}
    expect: {type: rrep, to: other}
    blame: LOADNG-16.3.4-ORDER
