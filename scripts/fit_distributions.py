"""Fit every candidate at the gauges of one shard."""

from rainatlas.study.fits import fit_gauges
from rainatlas.study.job import Job

with Job(snakemake) as job:
    job.write(fit_gauges(job.table("samples"), job.config.fit, job.config.return_periods))
