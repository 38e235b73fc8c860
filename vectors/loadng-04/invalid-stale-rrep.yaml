# Its shorter path does not count, and the route stays.
protocol: loadng
title: An RREP with an older number is discarded
requirements: [LOADNG-11.1-STALE]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - rrep: {from: other, seq: 99, hops: 1}
    expect: nothing
  - data: {}
    expect: {type: data, to: next}
    blame: LOADNG-11.1-STALE
