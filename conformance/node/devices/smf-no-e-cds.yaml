# The reference SMF node as no E-CDS relay: c reaches a by way of b and x, which all outrank it.
#
#   a - x - b - c    and the device has a link to each of a, b and c
name: reference SMF node, no E-CDS relay
protocol: smf
link: {type: pipe, framing: ethernet, batch: 256}
command: [dffdrill, node, --device, smf-no-e-cds.yaml]
device: {mac: "02:00:00:00:00:10", ip: "2001:db8::10"}
neighbors:
  a: {mac: "02:00:00:00:00:01", ip: "2001:db8::1"}
  b: {mac: "02:00:00:00:00:02", ip: "2001:db8::2"}
  c: {mac: "02:00:00:00:00:03", ip: "2001:db8::3"}
smf:
  ipv6_dpd: identifier
  ipv4_dpd: identifier
  algorithm: e-cds
  neighborhood:
    a: {links: [x]}
    b: {links: [x, c], priority: 70}
    c: {priority: 80}
    x: {ip: "2001:db8::20"}  # of the device's priority, with a greater Router ID
