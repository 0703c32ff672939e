"""Record what made these results."""

from pathlib import Path

from rainatlas.core.files import write_text
from rainatlas.records.sources import find_files
from rainatlas.study.job import Job
from rainatlas.study.provenance import provenance

with Job(snakemake) as job:
    inputs = find_files([*job.input.records, *job.input.station_table, *job.input.boundary], Path())
    record = provenance(job.params.config, inputs, Path(job.params.base), job.label.synthetic)
    write_text(job.output[0], record)
