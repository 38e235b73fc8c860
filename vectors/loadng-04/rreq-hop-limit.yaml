# One more would wrap to 0.
protocol: loadng
title: An RREQ is flooded at hop count 254, and not at 255
requirements: [LOADNG-12.2-LIMIT]
steps:
  - rreq: {seq: 100}
    expect: {type: rreq}
  - rreq: {seq: 101, hops: 254}
    expect: {type: rreq, hops: 255}
    blame: LOADNG-12.2-LIMIT
  - rreq: {seq: 102, hops: 255}
    expect: nothing
