# Negative, to a signed octet.
#
#   prev ──> device ──> chosen
title: Hop Limit 128 and 129 are decremented
requirements: [DFF-9.2-3]
tags: [boundary]
profiles: [rfc6971, draft-03]
packets:
  first: {}
  second: {}
steps:
  - receive: {packet: first, from: prev, hop_limit: 128}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 127}
  - receive: {packet: second, from: prev, hop_limit: 129}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 128}
