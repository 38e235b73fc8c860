# Section 13.1 copies the metric, and 4.1 replaces it. Either passes.
protocol: loadng
title: An RREQ with an unknown metric is answered
requirements: [LOADNG-13.1-FIELDS]
tags: [reading]
steps:
  - rreq: {destination: device, metric: 252}
    expect: {type: rrep, to: prev}
