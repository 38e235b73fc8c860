# There are packets for one more destination than twice RREQ_RATELIMIT.
protocol: loadng
title: A burst of packets does not bring a burst of RREQs
requirements: [LOADNG-12-RATE]
steps:
  - send: {destination: crowd}
    expect: {type: rreq, originator: device, repeats: true}
