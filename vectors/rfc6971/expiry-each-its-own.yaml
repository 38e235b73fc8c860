# The older one goes, and the younger one stays.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Each tuple has its own P_time
requirements: [DFF-6.2-P_TIME]
tags: [hold-time]
profiles: [rfc6971, draft-03]
packets:
  older: {}
  younger: {like: older, differs_in: sequence}
steps:
  - receive: {packet: older, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: half-hold-time
  - receive: {packet: younger, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - wait: {until: just-after-expiry, since: 1}
  - receive: {packet: older, from: other, hop_limit: 50}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 49}
  - receive: {packet: younger, from: prev, hop_limit: 45}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 44}
