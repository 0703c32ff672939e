"""Test the gauges of one shard for a trend and for a shift."""

from rainatlas.study.job import Job
from rainatlas.study.trends import trend_tests

with Job(snakemake) as job:
    job.write({"trends": trend_tests(job.table("samples"), job.config.seed)})
