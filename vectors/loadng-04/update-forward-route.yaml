# The destination has answered a better copy of the request.
protocol: loadng
title: A further RREP moves the forward route
requirements: [LOADNG-11.3-UPDATE]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - rrep: {from: other, seq: 101}
    expect: {type: rrep, to: prev, seq: 101}
    blame: LOADNG-11.3-UPDATE
  - data: {}
    expect: {type: data, to: other}
    blame: LOADNG-11.3-UPDATE
