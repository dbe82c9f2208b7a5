kind: inprocess
cpus: null
address: null
