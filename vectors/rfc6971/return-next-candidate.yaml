# The step that makes it a depth-first search.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: A returned packet goes to another candidate with RET=0
requirements: [DFF-9.2-6.2.3, DFF-9.2-6.2.4, DFF-9.2-6.2.7, DFF-9.2-5.4, DFF-7-RET-CLEAR, DFF-11-TRIED]
tags: [smoke]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 60, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
