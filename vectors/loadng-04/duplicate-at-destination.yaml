# Section 13.1 allows further RREPs only for a better route.
protocol: loadng
title: The destination does not answer a worse copy
requirements: [LOADNG-11.2-NOT-BETTER]
steps:
  - rreq: {from: prev, destination: device, hops: 3}
    expect: {type: rrep, to: prev}
  - rreq: {from: other, destination: device, hops: 6}
    expect: nothing
