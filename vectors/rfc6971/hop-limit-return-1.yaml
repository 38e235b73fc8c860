# Step 4 comes before the return is noticed. The search can go on with a later copy.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: A returned packet with Hop Limit 1 or 0 is dropped
requirements: [DFF-9.2-4, DFF-9.2-6.2]
tags: [boundary]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 1, ret: 1}
    expect: nothing
  - receive: {from: chosen, hop_limit: 0, ret: 1}
    expect: nothing
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
