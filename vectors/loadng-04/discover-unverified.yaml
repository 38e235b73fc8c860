# Nothing says yet that prev can hear the device.
protocol: loadng
title: A route that only an RREQ has shown is not used for data
requirements: [LOADNG-12-BIDIRECTIONAL]
needs: [use_bidirectional_link_only]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq}
  - send: {destination: source}
    expect: {type: rreq, originator: device, destination: source, repeats: true}
  - rrep: {from: other, originator: source, destination: device, seq: 101}
    allow: [{type: data, to: other}, {type: rreq, repeats: true}]
