#!/usr/bin/env bash
# Untested: no Slurm cluster was at hand. Submit it from the repository's root, with skerry on the PATH.
#SBATCH --nodes=4 --exclusive --time=00:20:00
export RAY_AUTH_TOKEN=$(openssl rand -hex 32)
head=$(hostname)

scripts/cluster head --port=6379 &
sleep 15
srun --nodes=$((SLURM_NNODES - 1)) --ntasks-per-node=1 --exclude="$head" scripts/cluster worker "$head:6379" &
# A run is sized for the nodes that are there when it starts.
sleep 30

skerry instance=uniform:1000000 stop.seconds=600 cluster=attach cluster.address="$head:6379"
