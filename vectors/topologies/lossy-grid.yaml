# Meters report across lossy links and stale routes. No delivery is demanded, since that depends on
# how far each router searches; every hop is still judged. The traffic is thin enough for a
# Processed Set of 16.
name: 25 routers on lossy links
grid: {width: 5, height: 5}
loss: 40%
ack_loss: 15%
jitter: 4ms
routes: stale
nodes: [{name: n1, max_hop_limit: 5}]
duration: 24s
traffic:
  - {streams: 4, to: n13, every: 4s}
  - {streams: 2, every: 4s}
  - {from: n1, to: n15, every: 8s}  # one hop further than its Hop Limit allows
