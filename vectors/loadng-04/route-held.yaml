# The reverse route is still there for a slow reply.
protocol: loadng
title: A route lasts for R_HOLD_TIME
requirements: [LOADNG-9-HOLD]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - wait: {most_of: r_hold_time}
  - rrep: {}
    expect: {type: rrep, to: prev}
    blame: LOADNG-9-HOLD
