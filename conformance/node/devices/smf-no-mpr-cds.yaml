# The reference SMF node as no MPR-CDS relay: a has selected it, but c ranks first and has not.
name: reference SMF node, no MPR-CDS relay
protocol: smf
link: {type: pipe, framing: ethernet, batch: 256}
command: [dffdrill, node, --device, smf-no-mpr-cds.yaml]
device: {mac: "02:00:00:00:00:10", ip: "2001:db8::10"}
neighbors:
  a: {mac: "02:00:00:00:00:01", ip: "2001:db8::1"}
  b: {mac: "02:00:00:00:00:02", ip: "2001:db8::2"}
  c: {mac: "02:00:00:00:00:03", ip: "2001:db8::3"}
smf:
  ipv6_dpd: identifier
  ipv4_dpd: identifier
  algorithm: mpr-cds
  neighborhood:
    a: {priority: 80, selector: true}
    c: {priority: 90}
