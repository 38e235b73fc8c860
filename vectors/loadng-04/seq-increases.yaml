# The judge compares the numbers, of which the device chooses the first.
protocol: loadng
title: Each RREP has a greater sequence number than the last
requirements: [LOADNG-7-INCREASE]
steps:
  - rreq: {originator: source, destination: device, seq: 500}
    expect: {type: rrep, destination: source}
  - rreq: {originator: stranger, destination: device, seq: 400}
    expect: {type: rrep, destination: stranger}
  - rreq: {originator: source, destination: device, seq: 501}
    expect: {type: rrep, destination: source}
