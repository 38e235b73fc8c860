# A router may keep to one tagger, with a warning. Once it has taken the second, the TaggerId must
# count.
protocol: smf
title: A flow is forwarded from two taggers, which may use one Identifier
requirements: [SMF-9.4-TAGGERS, SMF-6.1.2-OPTION]
tags: [table-3-row-3]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "0005", tagger: ipv6}}
    expect: forward
  - packet: {option: {identifier: "0004", tagger: ipv6, gateway: 2}}
    expect: forward
  - packet: {option: {identifier: "0005", tagger: ipv6, gateway: 2}}
    expect: forward
  - packet: {from: other, option: {identifier: "0005", tagger: ipv6}}
    expect: nothing
