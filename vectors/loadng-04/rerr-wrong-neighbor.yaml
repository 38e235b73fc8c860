# The route stays.
protocol: loadng
title: An RERR from a neighbour that is not the next hop is ignored
requirements: [LOADNG-14.3-MATCH]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - rerr: {from: other}
    expect: nothing
  - data: {}
    expect: {type: data, to: next}
    blame: LOADNG-14.3-MATCH
