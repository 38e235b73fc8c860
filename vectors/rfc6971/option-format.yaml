# The RFC's text says length 2; erratum 3937 says 3. On 802.15.4 the packet may be compressed with
# IPHC and NHC.
#
#   prev ──> device ──> chosen
title: Forwarded and own packets have option 0xEE, length 3, reserved bits clear
requirements: [DFF-13.1.2-TYPE, DFF-13.1.2-LENGTH, DFF-13.1.2-RESERVED, DFF-13.1.2-IPV6]
modes: [route-over]
packets:
  foreign: {}
  own: {}
steps:
  - receive: {packet: foreign, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - originate: {packet: own}
    expect: {to: untried, dup: 0, ret: 0}
