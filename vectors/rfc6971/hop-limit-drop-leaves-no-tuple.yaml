# Step 4 comes before step 5 adds the tuple.
#
#   prev ──> device ──> chosen
title: A packet dropped at step 4 is new when it comes again
requirements: [DFF-9.2-4, DFF-9.2-5]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 1}
    expect: nothing
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
