# 32867 - 100 is just within MAXVALUE/2. From 32867, number 100 is 32769 ahead.
protocol: loadng
title: A number is newer up to 32767 ahead, and older from 32769
requirements: [LOADNG-7-WRAP]
steps:
  - rreq: {seq: 100}
    expect: {type: rreq, seq: 100}
  - rreq: {seq: 32867}
    expect: {type: rreq, seq: 32867}
    blame: LOADNG-7-WRAP
  - rreq: {seq: 100, hops: 1}
    expect: nothing
    blame: LOADNG-7-WRAP
