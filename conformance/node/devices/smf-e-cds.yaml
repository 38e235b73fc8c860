# The reference SMF node as an E-CDS relay: c outranks it, but reaches a only by way of x, which
# does not.
#
#   a - x - b - c    and the device has a link to each of a, b and c
name: reference SMF node, E-CDS relay
protocol: smf
link: {type: pipe, framing: ethernet, batch: 256}
command: [dffdrill, node, --device, smf-e-cds.yaml]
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
  algorithm: e-cds
  neighborhood:
    a: {links: [x]}
    b: {links: [x, c], priority: 70}
    c: {priority: 80}
    x: {ip: "2001:db8::20", priority: 63}
