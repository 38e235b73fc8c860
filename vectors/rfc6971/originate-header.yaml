# The payload, the addresses and the checksum are checked as well.
#
#   device ──> chosen
title: The router's own packet has DUP=0, RET=0 and its own address
requirements: [DFF-9.1-2, DFF-9.1, DFF-9.1-4, DFF-9.1-6, DFF-12-CREATED]
tags: [smoke]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
