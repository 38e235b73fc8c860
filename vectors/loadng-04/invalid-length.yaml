# All addresses in a routing domain have one length.
protocol: loadng
title: A message with another address length is discarded
requirements: [LOADNG-11.1-LENGTH]
steps:
  - rreq: {other_length: true}
    expect: nothing
  - rrep: {other_length: true, ack_required: true}
    expect: nothing
