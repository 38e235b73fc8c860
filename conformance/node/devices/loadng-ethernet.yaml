# The reference LOADng node in route-over, with short timers. Run it under scripts/on-veth.
name: reference LOADng node
protocol: loadng
link: {type: ethernet, interface: dff0, failure: solicitation, failure_time: 60ms}
command: [dffdrill, node, --device, loadng-ethernet.yaml, --interface, dff1]
device: {mac: "02:00:00:00:00:10", ip: "2001:db8::10"}
neighbors:
  a: {mac: "02:00:00:00:00:01", ip: "2001:db8::1"}
  b: {mac: "02:00:00:00:00:02", ip: "2001:db8::2"}
  c: {mac: "02:00:00:00:00:03", ip: "2001:db8::3"}
  d: {mac: "02:00:00:00:00:04", ip: "2001:db8::4"}
  e: {mac: "02:00:00:00:00:05", ip: "2001:db8::5"}
unrouted: "2001:db8:2::/64"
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
  hosts: ["2001:db8::11"]
  weak_neighbors: [e]
