# The payload holds both DFF headers in miniature, line endings and trailing zeros. It is compared
# on each path.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: A payload that looks like headers is left alone
requirements: [DFF-9.2]
profiles: [rfc6971, draft-03]
packets:
  packet: {payload: awkward}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
