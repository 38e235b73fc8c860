# They may be passed on or cleared.
protocol: loadng
title: Reserved flags are ignored on receipt
requirements: [LOADNG-8.2.1-RESERVED]
steps:
  - rreq: {originator: stranger}
    expect: {type: rreq}
  - rreq: {reserved: 7}
    expect: {type: rreq}
    blame: LOADNG-8.2.1-RESERVED
  - rrep: {reserved: 7}
    expect: {type: rrep, to: prev}
    blame: LOADNG-8.2.1-RESERVED
