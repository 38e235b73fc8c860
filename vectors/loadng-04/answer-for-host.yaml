# Step 4 of section 12.2 lacks a "not", and would have this request flooded.
protocol: loadng
title: The router answers for an attached host, in the host's name
requirements: [LOADNG-13.1-HOST]
tags: [reading]
steps:
  - rreq: {destination: host}
    expect: {type: rrep, to: prev, originator: host, destination: source, hops: 1}
