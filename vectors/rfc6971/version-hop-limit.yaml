# Plain forwarding counts hops too.
#
#   prev ──> device ──x
title: Another version is dropped at Hop Limit 1
requirements: [DFF-7-VER, DFF-9.2-4]
tags: [boundary]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: prev, hop_limit: 1, version: 1}
    expect: nothing
