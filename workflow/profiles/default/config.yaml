# The default ILP scheduler is slow on many small jobs.
scheduler: greedy
scheduler-subsample: 200
# A shard that is written again with the same bytes reruns nothing, but only up to this size.
max-checksum-file-size: 4000000000
# Outputs of a killed job are made again, never trusted.
rerun-incomplete: true
