"""Score the methods on years and gauges that they were not shown."""

from rainatlas.study.job import Job
from rainatlas.study.validation import validation_table

with Job(snakemake) as job:
    job.write(
        {"validation": validation_table(job.table("samples"), job.stations, job.config)}, digits=6
    )
