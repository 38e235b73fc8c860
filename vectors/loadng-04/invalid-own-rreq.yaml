# Every neighbour that floods a request also sends it to its originator.
protocol: loadng
title: The router's own RREQ is discarded when it comes back
requirements: [LOADNG-11.1-OWN]
steps:
  - rreq: {originator: device, destination: target}
    expect: nothing
