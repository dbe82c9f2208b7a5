kind: local
cpus: null
address: null
