duration: 2s
topology: {links: [{between: [a, b], rate: 100Mbps, delay: 50us}], access_rate: 1Gbps}
flows: [{name: f, from: a, to: b, source: {kind: bulk, variant: Dctcp}}]
