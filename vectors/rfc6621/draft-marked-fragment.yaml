# Rows 1 and 3 of the draft's table 2 both fit it, and disagree.
protocol: smf
title: A marked fragment is forwarded once at most
requirements: [SMF-6.1.2-INVALID]
tags: [table-2-row-3, reading]
ip: 6
needs: [identifier, draft-11]
steps:
  - packet: {fragment: {offset: 0}, option: {identifier: "0005"}}
    expect: [forward, nothing]
  - packet: {from: other, fragment: {offset: 0}, option: {identifier: "0005"}}
    expect: [forward, nothing]
    at_most_once: true
