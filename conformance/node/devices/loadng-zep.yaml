# The reference LOADng node in mesh-under, over UDP on the loopback interface. Its timers are short.
name: reference LOADng node
protocol: loadng
link: {type: zep, address: "127.0.0.1:17754", ack_wait: 20ms, retries: 2}
command: [dffdrill, node, --device, loadng-zep.yaml]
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
grace: 5ms
loadng:
  net_traversal_time: 50ms
  rreq_retries: 2
  rreq_ratelimit: 4
  r_hold_time: 600ms
  rrep_ack_required: true
  rrep_ack_timeout: 100ms
  b_hold_time: 300ms
  max_delay: 5ms
  link_feedback: true
  hosts: [0x0011]
  weak_neighbors: [e]
