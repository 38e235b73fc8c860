# The reference SMF node with S-MPR. a and b have selected it, and c has not.
name: reference SMF node, S-MPR
protocol: smf
link: {type: pipe, framing: ethernet, batch: 256}
command: [dffdrill, node, --device, smf-s-mpr.yaml]
device: {mac: "02:00:00:00:00:10", ip: "2001:db8::10"}
neighbors:
  a: {mac: "02:00:00:00:00:01", ip: "2001:db8::1"}
  b: {mac: "02:00:00:00:00:02", ip: "2001:db8::2"}
  c: {mac: "02:00:00:00:00:03", ip: "2001:db8::3"}
smf:
  ipv6_dpd: identifier
  ipv4_dpd: identifier
  ipv4_address: 192.0.2.16
  groups: ["ff0e::db8:0:1", 233.252.0.1]
  max_packet_lifetime: 10s
  algorithm: s-mpr
  neighborhood:
    a: {selector: true}
    b: {selector: true}
