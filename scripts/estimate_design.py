"""Estimate the design rainfall at every gauge."""

from rainatlas.study.design import estimate_design
from rainatlas.study.job import Job

with Job(snakemake) as job:
    job.write({"design": estimate_design(job.table("samples"), job.stations, job.config)}, digits=6)
