# The frame has a multicast destination, so SMF hears it and unicast routing does not.
protocol: smf
title: IPv4 unicast is not flooded
requirements: [SMF-5-UNICAST]
tags: [rule-1]
ip: 4
steps:
  - packet: {destination: unicast}
    expect: nothing
