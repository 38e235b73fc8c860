# Where the four bits of Hops Left would take over from Deep Hops Left.
#
#   prev ──> device ──> chosen
title: Hop Limit 16, 15 and 14 are decremented
requirements: [DFF-9.2-3]
tags: [boundary]
profiles: [rfc6971, draft-03]
packets:
  first: {}
  second: {}
  third: {}
steps:
  - receive: {packet: first, from: prev, hop_limit: 16}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 15}
  - receive: {packet: second, from: prev, hop_limit: 15}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 14}
  - receive: {packet: third, from: prev, hop_limit: 14}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 13}
