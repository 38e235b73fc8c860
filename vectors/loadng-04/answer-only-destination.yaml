# AODV would.
protocol: loadng
title: A router with a route does not answer for the destination
requirements: [LOADNG-13-ONLY-DESTINATION]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - rreq: {from: other, originator: stranger, destination: target}
    expect: {type: rreq, to: all, originator: stranger}
