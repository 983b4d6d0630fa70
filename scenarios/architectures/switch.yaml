# One switch whose eight hosts all send to each other at 90% load, and one call. Try:
#   --set switches.architecture=voq --set switches.crossbar.matcher=reserved
#   --set switches.architecture=cioq --set switches.crossbar.matcher=priority
# For n hosts, set hosts.0.count, and both rates of `bulk` to 90 Mbit/s over n - 1.
version: 1
duration: 1s
topology:
  generator: {kind: line, switches: 1}
hosts:
  - {at: s0, count: 8, rate: 100Mbps, delay: 0s}
switches:
  architecture: oq
  scheduler: wrr
  queues:
    - {name: voice, weight: 4, priority: 1}
    - {name: rest, weight: 1}
flows:
  - name: call
    from: h0
    to: h1
    queue: voice
    source: voip
    shaper: {rate: 96kbps, burst: 238B}
  - name: bulk
    pairs: all
    queue: rest
    source: {kind: poisson, rate: 12.857Mbps}
    shaper: {rate: 12.857Mbps, burst: 3076B}
