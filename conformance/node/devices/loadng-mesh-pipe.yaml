# The reference LOADng node in mesh-under. `run --protocol loadng` tests it by default.
name: reference LOADng node
protocol: loadng
link: {type: pipe, framing: ieee802154, batch: 256}
command: [dffdrill, node, --device, loadng-mesh-pipe.yaml]
pan: 0xabcd
compression: iphc
device: {mac: 0x0010, ip: "2001:db8::ff:fe00:10"}
neighbors:
  a: {mac: 0x0001}
  b: {mac: 0x0002}
  c: {mac: 0x0003}
  d: {mac: 0x0004}
  e: {mac: 0x0005}
unrouted: 0x1000-0x7fff
loadng:
  net_traversal_time: 1s
  rreq_retries: 2
  rreq_ratelimit: 4
  r_hold_time: 30s
  rrep_ack_required: true
  rrep_ack_timeout: 1s
  b_hold_time: 5s
  max_delay: 50ms
  link_feedback: true
  hosts: [0x0011]
  weak_neighbors: [e]
