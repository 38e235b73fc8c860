# There is a route along which it could be passed on.
protocol: loadng
title: An RREP in the router's own name is discarded
requirements: [LOADNG-11.1-OWN]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {originator: device, destination: source}
    expect: nothing
