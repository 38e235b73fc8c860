# An odd length, and octets that look like headers.
#
#   device ──> chosen
title: The router's own packet carries its payload whole
requirements: [DFF-9.1]
profiles: [rfc6971, draft-03]
packets:
  packet: {payload: awkward}
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
