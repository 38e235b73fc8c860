# Only RET tells the two apart.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: A copy with RET=0 from the Next Hop is a loop, not a return
requirements: [DFF-9.2-6.1]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 60}
    expect: {to: chosen, dup: 0, ret: 1, hop_limit: 59}
