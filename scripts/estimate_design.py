"""Estimate the design rainfall at every gauge."""

from rainatlas.study.at_site import at_site_design
from rainatlas.study.job import Job

with Job(snakemake) as job:
    config = job.config
    design = at_site_design(job.table("samples"), config.fit, config.return_periods, config.seed)
    job.write({"design": design}, digits=6)
