# Step 3 of section 12.2 may or may not end the processing, so an answer is optional.
protocol: loadng
title: An RREQ that reaches its destination at hop count 255 goes no further
requirements: [LOADNG-12.2-DESTINATION]
tags: [reading]
steps:
  - rreq: {destination: device, hops: 255}
    allow: {type: rrep, to: prev}
