# The reference SMF node with draft -11's rules, and the option type that nrlsmf uses.
name: reference SMF node, draft -11
protocol: smf
profile: draft-11
link: {type: pipe, framing: ethernet, batch: 256}
command: [dffdrill, node, --device, smf-draft.yaml]
device: {mac: "02:00:00:00:00:10", ip: "2001:db8::10"}
neighbors:
  a: {mac: "02:00:00:00:00:01", ip: "2001:db8::1"}
  b: {mac: "02:00:00:00:00:02", ip: "2001:db8::2"}
smf:
  ipv6_dpd: identifier
  ipv4_dpd: identifier
  option_type: 2
  ipv4_address: 192.0.2.16
  groups: ["ff0e::db8:0:1", 233.252.0.1]
  max_packet_lifetime: 10s
