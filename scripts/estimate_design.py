"""Estimate the design rainfall at every gauge."""

from rainatlas.core.files import write_text
from rainatlas.study.design import estimate_design
from rainatlas.study.job import Job

with Job(snakemake) as job:
    tables, note = estimate_design(job.table("samples"), job.stations, job.config)
    job.write(tables, digits=6)
    write_text(job.output.note, note)
