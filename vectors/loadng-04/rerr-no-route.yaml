# There is a route along which it could be.
protocol: loadng
title: An RERR about an unknown destination is not passed on
requirements: [LOADNG-14.3-MATCH]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rerr: {originator: source, destination: target}
    expect: nothing
