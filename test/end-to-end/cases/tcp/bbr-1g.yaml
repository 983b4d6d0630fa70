duration: 0.4s
topology: {links: [{between: [a, b], rate: 1Gbps, delay: 200us}], access_rate: 10Gbps}
flows: [{name: f, from: a, to: b, source: {kind: bulk, variant: Bbr}}]
