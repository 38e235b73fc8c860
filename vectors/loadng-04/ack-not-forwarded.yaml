# There is a route to the originator that it names.
protocol: loadng
title: An RREP_ACK is not passed on
requirements: [LOADNG-15.3-NO-FORWARD]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - rrep_ack: {from: prev, originator: target}
    expect: nothing
