"""Fit every candidate at the gauges of one shard, and weigh their upper tails."""

from rainatlas.study.fits import fit_gauges
from rainatlas.study.job import Job
from rainatlas.study.tails import analyse_tails

with Job(snakemake) as job:
    samples = job.table("samples")
    job.write(fit_gauges(samples, job.config.fit, job.config.return_periods))
    job.write(analyse_tails(samples), digits=6)
