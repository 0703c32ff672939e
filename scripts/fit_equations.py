"""Fit an IDF equation to the design rainfall of every gauge."""

from rainatlas.study.equations import equations_table
from rainatlas.study.job import Job

with Job(snakemake) as job:
    design = job.table("design")
    job.write(
        {"equations": equations_table(design, job.config.equation, job.config.seed)}, digits=7
    )
