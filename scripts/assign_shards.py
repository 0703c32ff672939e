"""Deal the gauges out to shards."""

from rainatlas.records.stations import read_stations
from rainatlas.study.intake import assign_shards, require_readable
from rainatlas.study.job import Job

with Job(snakemake) as job:
    require_readable(job.table("files"), job.config.input.strict)
    listed = read_stations(job.optional("station_table"), job.config.input)
    assign_shards(job.input.records, listed, job.config.shards, job.output.shards)
