# device <-> next .. target
protocol: loadng
title: The last router of an RREP acknowledges it too
requirements: [LOADNG-15.1-ACK]
steps:
  - rrep: {from: next, originator: target, destination: device, ack_required: true}
    expect: {type: rrep_ack, to: next, originator: target}
