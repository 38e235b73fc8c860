# A new tuple's R_seq_num is -1, which is no number. Taken as 65535 it would be newer than 40000.
protocol: loadng
title: Any number is newer than none
requirements: [LOADNG-7-WRAP]
tags: [reading]
steps:
  - rreq: {originator: stranger, seq: 100}
    expect: {type: rreq}
  - rreq: {originator: source, seq: 40000}
    expect: {type: rreq, seq: 40000}
    blame: LOADNG-7-WRAP
