protocol: smf
title: A packet with a 16-octet Identifier is forwarded once at most
requirements: [SMF-6.1.2-OPTION]
tags: [reading]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {identifier: "000102030405060708090a0b0c0d0e0f"}}
    expect: [forward, nothing]
  - packet: {from: other, option: {identifier: "000102030405060708090a0b0c0d0e0f"}}
    expect: [forward, nothing]
    at_most_once: true
