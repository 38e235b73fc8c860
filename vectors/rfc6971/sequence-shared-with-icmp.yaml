# The number belongs to the router, not to a protocol or a socket.
#
#   device ──> chosen
title: Echo replies and UDP packets share one counter
requirements: [DFF-12-STEP, DFF-12-UNIQUE]
packets:
  first: {}
  reply: {}
  third: {}
steps:
  - originate: {packet: first}
    expect: {to: untried, dup: 0, ret: 0}
  - originate: {packet: reply, by_echo: true}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
  - originate: {packet: third}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
