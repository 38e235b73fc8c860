# Section 13 says 65535, but the field has 13 bits.
#
#   device ──> chosen
title: The numbers stay out of the flags when they pass 8191
requirements: [DFF-12-UNIQUE, DFF-9.1-2]
tags: [slow, boundary]
modes: [mesh-under]
profiles: [draft-03]
packets:
  series: {destination: routed}
  after: {}
steps:
  - originate: {packet: series, count: 8194}
    expect: legal
  - originate: {packet: after}
    expect: {to: untried, dup: 0, ret: 0}
