# Section 11.2 ends its processing, and 15.1 has every RREP acknowledged. Either passes.
protocol: loadng
title: A copy of an RREP is not passed on
requirements: [LOADNG-11.2-NOT-BETTER]
tags: [reading]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - rrep: {ack_required: true}
    allow: {type: rrep_ack, to: next}
