kind: attach
cpus: null
address: null
