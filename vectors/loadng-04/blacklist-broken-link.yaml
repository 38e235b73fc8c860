# source .. prev --> device -x-> next .. target
protocol: loadng
title: A neighbour whose link has broken is blacklisted
requirements: [LOADNG-10-BLACKLIST]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - data: {}
    break: next
    one_of: [{type: rerr, to: prev}, {type: rreq, destination: target, repeats: true}]
    allow: {type: data, to: next, repeats: true}
  - rreq: {from: next, originator: stranger, destination: device}
    allow: [{type: rreq, destination: target, repeats: true}, {type: rerr}]
    blame: LOADNG-10-BLACKLIST
