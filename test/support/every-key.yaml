# Scenarios and a study that between them have every kind of map and keyword that the schemas know.
topology:
  nodes: [{id: 0, label: a}, {id: 1, label: b}]
  links: [{between: [a, b]}]
  link: {delay: 1ms}
routing: shortest
hosts: [{name: web, at: a}]
switches:
  architecture: voq
  crossbar: {matcher: {kind: islip}}
  scheduler: wrr
  shared_buffer: {size: 2MB}
  queues: [{name: q, ecn: {threshold: 9 packets}, drop: {kind: wred, profiles: [{dscp: 1}]}}]
  changes: [{at: 1s, rules: "arp actions=drop"}]
  overrides:
    - {switch: a, architecture: oq, shared_buffer: {size: 1MB}, scheduler: {kind: fifo}, ports: [{to: b, scheduler: drr}]}
    - {switch: b, crossbar: {matcher: reserved}, reservations: [{from: a, output: 2, share: 0.1}]}
flows:
  - {from: web, to: b, source: {kind: ping}}
  - {from: a, to: b, source: {kind: voip}}
  - {from: a, to: b, source: {kind: video, trace: frames.dat, layout: berlin}}
  - {from: a, to: b, source: {kind: bulk, stack: light}, ack: {dscp: 1}}
  - {from: a, to: b, source: {kind: cbr, rate: 1Mbps}}
  - {from: a, to: b, source: {kind: replay, packets: [[0s, 100B]]}}
  - {from: a, to: b, shaper: {rate: 1Mbps, burst: 9kB, peak: {rate: 2Mbps, burst: 2kB}}}
faults: [{at: 1s, link: [a, b], loss: {probability: 0.1, burst: 2}}]
bounds: {methods: [sfa], multiplexing: fifo}
trace: {pcap: false}
---
topology: {generator: {kind: power-law, switches: 5}}
flows: [{name: f, from: s0, to: s1}]
control:
  protocol: gen-paxos
  controllers: {count: 3, objective: average}
  channel: {loss: 0}
  update: naive
  applications: [{kind: reactive}]
  conflicts: overlap
  quorums: safe
  rounds: fast
  batch: {size: 2}
  mastership:
    packet_in_rate: 100/s
    balancing: {mapping: greedy}
    arrivals: [{rate: 1/s}]
requests:
  - {at: 1s, install: {name: p, flow: f, path: [s0, s1]}}
  - generate: {rate: 1/s}
---
topology: {generator: {kind: line, switches: 2}}
routing: {kind: shortest, metric: hops}
hosts: [{at: "s*", count: 4}]
flows:
  - {matrix: {gravity: {utilisation: 0.5}}, source: cbr}
  - {transfers: {sizes: 10kB, load: 0.1, pattern: incast}}
---
topology: {generator: {kind: bottleneck, depth: 1}}
flows: [{pairs: all}]
---
topology: {generator: {kind: tree, depth: 2}}
---
topology: {generator: {kind: leaf-spine, leaves: 2, spines: 2}}
---
topology: {links: [{between: [a, b], weight: 2, back: {rate: 1Mbps, delay: 1ms, loss: 0.5, weight: 3}}]}
---
topology:
  file: links.csv
  attributes: {rate: {name: a, unit: Mbps}, delay: {name: b, unit: ms}, loss: {name: q, unit: percent}, weight: b}
---
topology: {generator: {kind: fat-tree, k: 2}}
verify: {checks: [loops], spec_name: network.spec}
---
scenario: {topology: {generator: {kind: line, switches: 2}}}
command: run
plots: [{x: flow, y: [{metric: sent}], kind: bar, log: y}]
slurm: {pack: 1}
---
topology: {generator: {kind: line, switches: 2}}
control: {protocol: external, listen: "ptcp:0"}
