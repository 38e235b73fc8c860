protocol: smf
title: The Identifier is found behind a DEFAULT TaggerId
requirements: [SMF-6.1.2-OPTION, SMF-6.1.1-KEPT]
tags: [table-3-row-3]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "0005", tagger: default}}
    expect: forward
  - packet: {option: {identifier: "0006", tagger: default}}
    expect: forward
  - packet: {from: other, option: {identifier: "0005", tagger: default}}
    expect: nothing
  - packet: {from: other, option: {identifier: "0006", tagger: default}}
    expect: nothing
