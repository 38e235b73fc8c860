# A router with a counter for each type repeats a number, or goes back.
protocol: loadng
title: RREQs and RREPs draw on one sequence number
requirements: [LOADNG-7-INCREASE]
steps:
  - rreq: {originator: source, destination: device}
    expect: {type: rrep}
  - rreq: {originator: stranger, destination: device}
    expect: {type: rrep}
  - send: {destination: target}
    expect: {type: rreq, originator: device, repeats: true}
  - rrep: {originator: target, destination: device}
    allow: [{type: data, to: next}, {type: rreq, repeats: true}]
  - rreq: {originator: source, destination: device, seq: 101}
    expect: {type: rrep}
