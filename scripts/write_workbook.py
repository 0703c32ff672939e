"""Write the main tables as one workbook."""

from rainatlas.atlas.workbook import write_workbook
from rainatlas.study.job import Job

with Job(snakemake) as job:
    write_workbook(job.output[0], job.table)
