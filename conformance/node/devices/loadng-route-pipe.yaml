# The reference LOADng node in route-over.
name: reference LOADng node
protocol: loadng
link: {type: pipe, framing: ethernet, batch: 256}
command: [dffdrill, node, --device, loadng-route-pipe.yaml]
device: {mac: "02:00:00:00:00:10", ip: "2001:db8::10"}
neighbors:
  a: {mac: "02:00:00:00:00:01", ip: "2001:db8::1"}
  b: {mac: "02:00:00:00:00:02", ip: "2001:db8::2"}
  c: {mac: "02:00:00:00:00:03", ip: "2001:db8::3"}
  d: {mac: "02:00:00:00:00:04", ip: "2001:db8::4"}
  e: {mac: "02:00:00:00:00:05", ip: "2001:db8::5"}
unrouted: "2001:db8:2::/64"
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
  hosts: ["2001:db8::11"]
  weak_neighbors: [e]
