kind: auto
cpus: null
address: null
