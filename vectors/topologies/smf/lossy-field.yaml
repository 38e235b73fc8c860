# Multicast and LOADng's route requests share a lossy field, each with a relay set of its own.
# n1 runs on a battery and is never chosen as an MPR; n2 has mains power and always is.
name: "SMF and LOADng in a lossy field"
random: {nodes: 30, neighbors: 12}
nodes:
  - {name: n1, priority: 0}
  - {name: n2, priority: 127}
loss: 5%
jitter: 2ms
smf: {algorithm: s-mpr, dpd: hash, max_packet_lifetime: 2s}
routes: loadng
loadng: {flooding: mpr-cds}
duration: 5s
traffic:
  - {streams: 4, to: all, every: 1s, deliver: 80%}
  - {streams: 3, every: 1s, deliver: 80%}
