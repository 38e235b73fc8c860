# 252 is for experiments.
protocol: loadng
title: An unknown metric gives way to hop count with weak links
requirements: [LOADNG-11.2-METRIC]
steps:
  - rreq: {originator: stranger}
    expect: {type: rreq, metric: 0}
  - rreq: {metric: 252}
    expect: {type: rreq, metric: 0}
    blame: LOADNG-11.2-METRIC
  - rrep: {metric: 252}
    expect: {type: rrep, metric: 0}
    blame: LOADNG-11.2-METRIC
