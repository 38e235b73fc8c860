# Without difunknown the router MAY process the packet, so it may also drop it.
protocol: loadng
title: An unknown TLV marked rifunknown is not passed on
requirements: [LOADNG-8.1-REMOVE]
steps:
  - rreq: {tlv: remove}
    allow: {type: rreq, tlv: none}
  - rreq: {seq: 101}
    expect: {type: rreq}
  - rrep: {tlv: remove}
    allow: {type: rrep, tlv: none}
