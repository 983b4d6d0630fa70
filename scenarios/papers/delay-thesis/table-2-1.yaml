# Table 2.1 of Chemeritskiy's thesis (Moscow State University, 2015): a call, a video and a file
# transfer on a line. The thesis simulates one call, but bounds whatever its shaper lets through.
version: 1
title: Delays and bounds on a line
scenario: ../../thesis/line.yaml
set:
  flows.audio.shaper.burst: 107100B  # the thesis's 450 packets, of 238 B on the wire
points:
  - {labels: {switches: 2}, topology.generator.switches: 2,
     flows.audio.to: s1, flows.video.to: s1, flows.data.to: s1}
  - {labels: {switches: 3}, topology.generator.switches: 3,
     flows.audio.to: s2, flows.video.to: s2, flows.data.to: s2}
  - {labels: {switches: 4}, topology.generator.switches: 4,
     flows.audio.to: s3, flows.video.to: s3, flows.data.to: s3}
  - {labels: {switches: 5}, topology.generator.switches: 5,
     flows.audio.to: s4, flows.video.to: s4, flows.data.to: s4}
  - {labels: {switches: 6}, topology.generator.switches: 6,
     flows.audio.to: s5, flows.video.to: s5, flows.data.to: s5}
  - {labels: {switches: 7}, topology.generator.switches: 7,
     flows.audio.to: s6, flows.video.to: s6, flows.data.to: s6}
  - {labels: {switches: 8}, topology.generator.switches: 8,
     flows.audio.to: s7, flows.video.to: s7, flows.data.to: s7}
  - {labels: {switches: 9}, topology.generator.switches: 9,
     flows.audio.to: s8, flows.video.to: s8, flows.data.to: s8}
vary:
  case:
    simulated: {}
    whole burst: &whole-burst {flows.audio.source: {kind: greedy, packet: 200B}, duration: 10ms}
    blind:
      <<: *whole-burst
      bounds: {methods: [sfa, lp], multiplexing: blind, line_shaping: false}
    worst audio: {<<: *whole-burst, --worst-case: audio}
    worst video: {<<: *whole-burst, --worst-case: video}
    worst data: {<<: *whole-burst, --worst-case: data}
plots:
  - name: audio
    title: The delay of the audio flow
    where: {flow: audio}
    x: switches
    y_label: Delay
    log: y
    y:
      - {metric: delay_max_s, label: simulated, where: {case: simulated}}
      - {metric: bound_sfa_s, label: SFA, where: {case: blind}}
      - {metric: bound_lp_s, label: LP, where: {case: blind}}
      - {metric: bound_s, label: best, where: {case: whole burst}}
      - {metric: delay_max_s, label: worst case, where: {case: worst audio}}
    published:
      thesis, simulated:
        [[2, 159e-6], [3, 281e-6], [4, 403e-6], [5, 525e-6],
         [6, 647e-6], [7, 769e-6], [8, 891e-6], [9, 1013e-6]]
      thesis, SFA:
        [[2, 12348e-6], [3, 16053e-6], [4, 23123e-6], [5, 33558e-6],
         [6, 47359e-6], [7, 64527e-6], [8, 85063e-6], [9, 108972e-6]]
      thesis, LP:
        [[2, 12348e-6], [3, 12519e-6], [4, 12689e-6], [5, 12860e-6],
         [6, 13031e-6], [7, 13201e-6], [8, 13372e-6], [9, 13543e-6]]
  - name: video
    title: The delay of the video flow
    where: {flow: video}
    x: switches
    y_label: Delay
    log: y
    y:
      - {metric: delay_max_s, label: simulated, where: {case: simulated}}
      - {metric: bound_sfa_s, label: SFA, where: {case: blind}}
      - {metric: bound_lp_s, label: LP, where: {case: blind}}
      - {metric: bound_s, label: best, where: {case: whole burst}}
      - {metric: delay_max_s, label: worst case, where: {case: worst video}}
    published:
      thesis, simulated:
        [[2, 244e-6], [3, 459e-6], [4, 488e-6], [5, 692e-6],
         [6, 733e-6], [7, 891e-6], [8, 998e-6], [9, 1099e-6]]
      thesis, SFA:
        [[2, 11881e-6], [3, 23681e-6], [4, 35640e-6], [5, 47877e-6],
         [6, 60510e-6], [7, 73662e-6], [8, 87459e-6], [9, 102031e-6]]
      thesis, LP:
        [[2, 11881e-6], [3, 12045e-6], [4, 12209e-6], [5, 12373e-6],
         [6, 12537e-6], [7, 12701e-6], [8, 12866e-6], [9, 13030e-6]]
  - name: data
    title: The delay of the data flow
    where: {flow: data}
    x: switches
    y_label: Delay
    log: y
    y:
      - {metric: delay_max_s, label: simulated, where: {case: simulated}}
      - {metric: bound_sfa_s, label: SFA, where: {case: blind}}
      - {metric: bound_lp_s, label: LP, where: {case: blind}}
      - {metric: bound_s, label: best, where: {case: whole burst}}
      - {metric: delay_max_s, label: worst case, where: {case: worst data}}
    published:
      thesis, simulated:
        [[2, 244e-6], [3, 366e-6], [4, 515e-6], [5, 639e-6],
         [6, 733e-6], [7, 962e-6], [8, 977e-6], [9, 1099e-6]]
      thesis, SFA:
        [[2, 9204e-6], [3, 18167e-6], [4, 27231e-6], [5, 36486e-6],
         [6, 46022e-6], [7, 55934e-6], [8, 66316e-6], [9, 77270e-6]]
      thesis, LP:
        [[2, 9204e-6], [3, 9334e-6], [4, 9457e-6], [5, 9584e-6],
         [6, 9711e-6], [7, 9838e-6], [8, 9964e-6], [9, 10091e-6]]
