# Its shorter path does not count, and the route stays.
protocol: loadng
title: An RREQ with an older number is discarded
requirements: [LOADNG-11.1-STALE]
steps:
  - rreq: {from: prev, seq: 100, hops: 5}
    expect: {type: rreq}
  - rreq: {from: other, seq: 99, hops: 1}
    expect: nothing
  - rrep: {}
    expect: {type: rrep, to: prev}
    blame: LOADNG-11.1-STALE
