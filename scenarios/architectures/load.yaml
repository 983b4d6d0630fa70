# Output queues against crossbars: what a run measures, what the worst traffic found reaches, and
# what is proved, as the load rises.
version: 1
title: OQ, VOQ and CIOQ against their bounds
scenario: switch.yaml
points:
  - {labels: {load: 10%}, flows.bulk.source.rate: 1.428Mbps, flows.bulk.shaper.rate: 1.428Mbps}
  - {labels: {load: 20%}, flows.bulk.source.rate: 2.857Mbps, flows.bulk.shaper.rate: 2.857Mbps}
  - {labels: {load: 30%}, flows.bulk.source.rate: 4.285Mbps, flows.bulk.shaper.rate: 4.285Mbps}
  - {labels: {load: 50%}, flows.bulk.source.rate: 7.142Mbps, flows.bulk.shaper.rate: 7.142Mbps}
  - {labels: {load: 70%}, flows.bulk.source.rate: 10Mbps, flows.bulk.shaper.rate: 10Mbps}
  - {labels: {load: 90%}, flows.bulk.source.rate: 12.857Mbps, flows.bulk.shaper.rate: 12.857Mbps}
vary:
  switch:
    OQ: {}
    VOQ, islip: {switches.architecture: voq}
    VOQ, reserved: {switches.architecture: voq, switches.crossbar.matcher: reserved}
    CIOQ, islip: {switches.architecture: cioq}
    CIOQ, priority: {switches.architecture: cioq, switches.crossbar.matcher: priority}
  case:
    measured: {}
    worst call: {--worst-case: call, --effort: 0.1}
    worst bulk: {--worst-case: bulk-8, --effort: 0.1}
plots:
  - name: call
    title: The longest delay of the call
    where: {flow: call}
    x: load
    panels: switch
    y_label: Delay
    log: y
    y:
      - {metric: bound_s, label: bound, where: {case: measured}}
      - {metric: delay_max_s, label: worst case reached, where: {case: worst call}}
      - {metric: delay_max_s, label: measured, where: {case: measured}}
  - name: bulk
    title: The longest delay of a bulk flow
    where: {flow: bulk-8}
    x: load
    panels: switch
    y_label: Delay
    log: y
    y:
      - {metric: bound_s, label: bound, where: {case: measured}}
      - {metric: delay_max_s, label: worst case reached, where: {case: worst bulk}}
      - {metric: delay_max_s, label: measured, where: {case: measured}}
