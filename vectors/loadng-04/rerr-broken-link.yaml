# Section 9 also allows a local repair, which begins with an RREQ.
protocol: loadng
title: A packet that cannot be delivered brings an RERR to its source
requirements: [LOADNG-14-GENERATE, LOADNG-14.2-FIELDS]
tags: [reading]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - data: {from: prev, originator: source, destination: target}
    break: next
    one_of:
      - {type: rerr, to: prev, originator: source, destination: target}
      - {type: rreq, destination: target, repeats: true}
    allow: {type: data, to: next, repeats: true}
