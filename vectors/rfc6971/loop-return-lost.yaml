# Step 6.1.2 does not ask for section 10. The search is untouched.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A loop return that the link loses is not tried again
requirements: [DFF-9.2-6.1.2]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - link_fails: {}
    expect: nothing
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, ret: 0, hop_limit: 49}
      - {to: prev, ret: 1, hop_limit: 49}
