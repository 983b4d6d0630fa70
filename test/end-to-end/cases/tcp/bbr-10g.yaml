duration: 0.3s
topology: {links: [{between: [a, b], rate: 10Gbps, delay: 1ms}], access_rate: 10Gbps}
flows: [{name: f, from: a, to: b, source: {kind: bulk, variant: Bbr, packet: 9000B, window: 40MB}}]
