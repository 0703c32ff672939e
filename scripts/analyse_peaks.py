"""Find the episodes and peaks of the recording gauges of one shard."""

from rainatlas.records.store import read_gauges
from rainatlas.study.job import Job
from rainatlas.study.peaks import analyse_peaks

with Job(snakemake) as job:
    job.write(analyse_peaks(read_gauges(job.input.records), job.config), digits=8)
