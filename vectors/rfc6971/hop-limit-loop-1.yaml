# Step 4 comes before the loop is noticed. The tuple stays.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A looping packet with Hop Limit 1 or 0 is dropped
requirements: [DFF-9.2-4, DFF-9.2-6.1]
tags: [boundary]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 1}
    expect: nothing
  - receive: {from: other, hop_limit: 0}
    expect: nothing
  - receive: {from: other, hop_limit: 50}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 49}
