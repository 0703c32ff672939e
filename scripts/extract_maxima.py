"""Take and screen the annual maxima of one shard."""

from rainatlas.records.store import read_gauges
from rainatlas.study.job import Job
from rainatlas.study.maxima import extract_maxima

with Job(snakemake) as job:
    job.write(
        extract_maxima(read_gauges(job.input.records), job.config.maxima, job.config.overrides)
    )
