# Freshness comes before cost.
protocol: loadng
title: A newer number moves the route, even to a longer path
requirements: [LOADNG-11.3-UPDATE]
steps:
  - rreq: {from: prev, seq: 100, hops: 2}
    expect: {type: rreq}
  - rreq: {from: other, seq: 101, hops: 9}
    expect: {type: rreq, seq: 101, hops: 10}
    blame: LOADNG-11.3-UPDATE
  - rrep: {}
    expect: {type: rrep, to: other}
    blame: LOADNG-11.3-UPDATE
