# Weak links are compared first.
protocol: loadng
title: A shorter path with more weak links is worse
requirements: [LOADNG-16.3.4-ORDER]
steps:
  - rreq: {from: prev, hops: 9, weak_links: 0}
    expect: {type: rreq}
  - rreq: {from: other, hops: 2, weak_links: 1}
    expect: nothing
    blame: LOADNG-16.3.4-ORDER
