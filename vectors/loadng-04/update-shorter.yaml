# Whether the better copy is flooded too is up to the flooding operation.
protocol: loadng
title: A shorter path with the same number moves the route
requirements: [LOADNG-11.3-UPDATE]
tags: [reading]
steps:
  - rreq: {from: prev, hops: 5}
    expect: {type: rreq, hops: 6}
  - rreq: {from: other, hops: 4}
    allow: {type: rreq, hops: 5}
  - rrep: {}
    expect: {type: rrep, to: other}
    blame: LOADNG-11.3-UPDATE
