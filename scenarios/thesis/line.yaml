# The line of Chemeritskiy's thesis (Moscow State University, 2015, section 2.7.4): a call, a video
# and a file transfer, each in a queue of its own. The thesis has 2 to 9 switches; for 9, add
#   --set topology.generator.switches=9
#   --set flows.audio.to=s8 --set flows.video.to=s8 --set flows.data.to=s8
# A call never sends the burst that its shaper allows. For a source that does, add
#   --set 'flows.audio.source={kind: greedy, packet: 200B}'
# The three bursts add up to those of the thesis's bounds, to within 2 B: 450 voice packets of 238 B
# and one frame of 1538 B.
topology:
  generator: {kind: line, switches: 2}
  link: {rate: 100Mbps, delay: 0s}
switches:
  scheduler: wrr
  queues:
    - {name: first, weight: 4, capacity: 100 packets}
    - {name: second, weight: 3, capacity: 100 packets}
    - {name: third, weight: 2, capacity: 100 packets}
    - {name: fourth, weight: 1, capacity: 100 packets}
flows:
  - name: audio
    from: s0
    to: s1
    queue: first
    source: voip
    shaper: {rate: 33.5kbps, burst: 105564B}
  - name: video
    from: s0
    to: s1
    queue: second
    source: video
    shaper: {rate: 2.9Mbps, burst: 1538B, buffer: 455kB}
  - name: data
    from: s0
    to: s1
    queue: fourth
    source: bulk
    shaper: {rate: 25Mbps, burst: 1538B, buffer: 20 packets}
    ack: {shaper: {rate: 1.4Mbps, burst: 1538B, buffer: 0}}
