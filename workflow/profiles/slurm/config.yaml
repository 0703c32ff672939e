executor: slurm
jobs: 64
slurm-status-command: squeue
default-resources: {mem_mb: 1000, runtime: 10}
