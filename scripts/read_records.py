"""Read one batch of files."""

from pathlib import Path

from rainatlas.study.intake import files_of_batch, of_variable, read_files, write_batch
from rainatlas.study.job import Job

with Job(snakemake) as job:
    base = Path(job.params.base)
    files = files_of_batch(job.input, base, job.wildcards.batch, job.params.batches)
    readings = read_files(files, base, job.config.input)
    wanted = (of_variable(reading, job.config.variable) for reading in readings)
    job.write({"files": write_batch(wanted, job.output.records)})
