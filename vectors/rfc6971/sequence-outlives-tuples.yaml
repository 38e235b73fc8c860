# It is not derived from the Processed Set.
#
#   device ──> chosen
title: The counter goes on after every tuple has expired
requirements: [DFF-12-STEP]
tags: [hold-time]
packets:
  first: {}
  second: {}
steps:
  - originate: {packet: first}
    expect: {to: untried, dup: 0, ret: 0}
  - wait: just-after-expiry
  - originate: {packet: second}
    expect: {to: untried, dup: 0, ret: 0}
