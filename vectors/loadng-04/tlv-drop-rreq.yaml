# It must leave no trace, so the same request without the TLV is then new.
protocol: loadng
title: An RREQ with an unknown TLV marked difunknown is dropped
requirements: [LOADNG-8.1-DROP]
steps:
  - rreq: {tlv: drop}
    expect: nothing
  - rreq: {}
    expect: {type: rreq}
