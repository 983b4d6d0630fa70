# What written-keys-test.cc tries. A key is called PLACE.KEY, where PLACE is the name of its map's
# definition in the schema, or else of the key that holds the map.

# Each key gets these in turn, and its keywords. `null` leaves it out.
values: [null, true, false, 0, 1, 2, 4, 0.3, 0.8, 0.95, 7ms, 700ms, 3s, 1500kbps, 70Mbps, 200B, 700B, 8kB, 1GB, 30 packets,
         70 packets, 7/s, a, b, q, s0, s1, a.dst, ip, "ip actions=drop", frames.dat, rules.txt, three.gml, Cubic, IPP, 2B,
         "tcp:127.0.0.1:6653", "ptcp:7000", [a, b], [b, a], [s1, s0], [[s0], [s1]], [[s1], [s0]], [[0], [1]], [[1s, 200B]],
         {rate: 3Mbps, burst: 9kB}, {rate: 9/s}, {cell: 128B}, {pcap: true}, {name: z, match: tcp, steps: [[0]]},
         {kind: line, switches: 7}, {generator: {kind: line, switches: 7}}, [{between: [a, b], rate: 3Mbps}],
         [{id: 7, label: a}, {id: 8, label: b}], [{name: q, weight: 7}], [{at: 7ms}], [{dscp: 7}], 10.0.0.9, 239.0.0.9,
         "02:00:00:00:00:09", [[s0, s1]], [{at: s0}], web, kbps, back.csv, {utilisation: 0.3}, {gravity: {utilisation: 0.3}},
         {sizes: 1kB, load: 0.1}]

files:
  forth.csv: "from,to,rate\na,b,1\n"
  back.csv: "from,to,rate\nb,a,1\n"
  frames.dat: "0 I 0 1000\n1 P 40 500\n"
  either.dat: "0 I 100 100 0\n1 P 140 100 1\n"
  packets.csv: "0,100\n1,200\n"
  rules.txt: "udp actions=drop\n"
  empty.spec: "main: fine() := True();\n"
  links.csv: "from,to,a,b,q\nx,y,5,3,0.5\n"
  pair.gml: "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]"
  three.gml: "graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] edge [ source 0 target 1 ] ]"

# Keys that take only one value, or need a capture, which cannot be written here. test-traffic tries those.
constant: [scenario.version, application.kind, source.filter, source.mtu]

# Keys whose effect is written under other keys.
resolved: [topology.file, topology.generator, topology.link, generator.*, link.*, switches.*, override.rules_file,
           change.rules_file, ports.to, reservations.from, reservations.to,
           host.count, host.port, flow.pairs, flow.count, flow.duration, controllers.count,
           controllers.objective, mastership.capacity, request.generate, generate.*, policy.flow, policy.path, policy.paths,
           policy.queue, source.time_unit, source.size_unit, source.filter, source.mtu,
           flow.matrix, matrix.*, gravity.*, topology.attributes, attributes.*, attribute.*,
           # No built-in kind has options, so each is written by its name alone, and `reactive` as a key of its own.
           scheduler.kind, matcher.kind, application.kind, control.applications]

# Beside those of test/support/every-key.yaml. A key that one of them states must have an effect at that very place.
scenarios:
  - topology: {file: pair.gml}
  - topology: {generator: {kind: bottleneck, depth: 2}}
  - topology: {generator: {kind: ring, switches: 3}}
    switches:
      architecture: voq
      crossbar: {matcher: reserved}
      overrides: [{switch: s1, reservations: [{from: s2, output: 1, share: 0.1}, {input: 1, to: s2, share: 0.1}]}]
  - topology: {links: [{between: [a, b], delay: 9ms}, {between: [b, c], delay: 1ms}, {between: [c, d], delay: 1ms},
                       {between: [c, e], delay: 1ms}, {between: [c, f], delay: 1ms}]}
    control: {controllers: {count: 1}}
  - topology: {generator: {kind: line, switches: 8}, link: {delay: 1ms}}
    control: {controllers: {at: [s0, s1, s2]}, mastership: {failback: false}}
  - topology:
      nodes: [{id: 0, label: a, latitude: 50, longitude: 8}, {id: 1, label: b, latitude: 51, longitude: 9}, {id: 2}]
      links: [{between: [a, b], rate: 1Gbps}]
      link: {rate: 10Mbps}
    switches:
      queues:
        - {name: q}
        - {name: a, capacity: 100 packets, drop: {kind: wred, profiles: [{dscp: 1}]}}
        - {name: r, drop: {kind: red}}
      overrides: [{switch: b, ports: [{port: 1, scheduler: drr}]}, {switch: 2, lookup: 1ms}]
    flows:
      - {path: [a, b], queue: q, source: {kind: video}}
      - {path: [a, b], queue: q, source: {kind: video, trace: either.dat, layout: berlin}}
      - {path: [a, b], queue: q, source: {kind: replay, trace: packets.csv, time_unit: ms, size_unit: B}}
      - {from: a, to: b, queue: q, source: {kind: poisson, rate: 1Mbps}, ack: {source: voip}}
    faults:
      - {at: 1s, until: 2s, link_down: [a, b], one_way: true}
      - {at: 1s, link_up: [a, b]}
      - {at: 1s, until: 2s, switch_down: a}
      - {at: 1s, switch_up: a}
    verify: {spec: empty.spec, spec_name: other.spec}
  - topology: {links: [{between: [s0, s1]}]}
    switches: {queues: [{name: a}, {name: q}]}
    flows: [{name: a, from: s0, to: s1, queue: a}, {name: b, from: s0, to: s1, queue: a}]
    control:
      controllers: {at: [s1, s0]}
      mastership: {masters: [[s0], [s1]]}
    requests:
      - {at: 1s, install: {name: a, flow: a, paths: [[s0, s1]]}}
      - {at: 2s, install: {name: q, match: udp, steps: [[s0]]}}
      - {at: 2s, install: {name: r, flow: b, path: [s0, s1]}}
      - {at: 4s, controller: 1, remove: a}
    faults:
      - {at: 1s, until: 2s, crash: 1}
      - {at: 1s, restart: 1}
      - {at: 1s, until: 2s, partition: [[1], [0]], one_way: true}
    verify: {checks: [loops]}
  - topology: {links: [{between: [s0, s1]}]}
    hosts: [{at: s1}]
  - topology: {generator: {kind: ring, switches: 3}}
    hosts:
      - {name: web, at: s0, ip: 10.0.0.5/24, gateway: 10.0.0.1, mac: "02:00:00:00:00:05", port: 9}
      - {name: db, at: s0}
      - {at: s1, count: 2}
    switches: {overrides: [{switch: s1, datapath_id: 16, port_numbers: {s2: 7}}]}
    flows:
      - {from: s0, to: [s1], paths: [[s0, s2, s1]], group: 239.0.0.5}
      - {from: web, to: s1, src_port: 80, dst_port: 443}
  - topology: {links: [{between: [s0, s1]}, {between: [s1, s2]}]}
    control: {protocol: in-band}
    flows: [{name: a, from: s1, to: s0}]
    switches: {overrides: [{switch: s0, ports: [{to: s1, scheduler: drr}]}]}
  - topology: {generator: {kind: line, switches: 3}}
    control: {protocol: external, connect: "tcp:127.0.0.1:6654", controllers: {at: s0}, channel: {jitter: 1ms}}
  - topology: {links: [{between: [a, b]}, {between: [a, b]}, {between: [b, c]}, {between: [c, a]}]}
    flows:
      - {path: [a, b], links: [2], source: bulk, ack: {path: [b, c, a]}}
      - {path: [a, b], source: bulk, ack: {path: [b, a], links: [2]}}
      - {matrix: {file: forth.csv, unit: Mbps}, source: cbr}
      - {matrix: {gravity: {utilisation: 0.1, at: [a, b]}}, source: cbr}
