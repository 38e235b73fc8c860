# The second packet comes more than R_HOLD_TIME after the RREP.
protocol: loadng
title: A route that carries traffic is kept
requirements: [LOADNG-9-ACTIVE]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - wait: {most_of: r_hold_time}
  - data: {}
    expect: {type: data, to: next}
    blame: LOADNG-9-HOLD
  - wait: {most_of: r_hold_time}
  - data: {}
    expect: {type: data, to: next}
    blame: LOADNG-9-ACTIVE
