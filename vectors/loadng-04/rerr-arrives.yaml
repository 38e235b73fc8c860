# The router may look for a new route at once.
protocol: loadng
title: An RERR ends at the source of the packet
requirements: [LOADNG-14.4-DESTINATION]
steps:
  - rrep: {from: next, originator: target, destination: device}
    expect: nothing
  - rerr: {from: next, originator: device, destination: target}
    allow: {type: rreq, originator: device, destination: target, repeats: true}
