"""Screen every gauge against its neighbours and the boundary."""

from rainatlas.records.outlines import read_boundary
from rainatlas.study.flags import double_mass_tables, list_flags
from rainatlas.study.job import Job

with Job(snakemake) as job:
    config, stations = job.config, job.stations
    tables = double_mass_tables(job.table("totals"), stations, config.gof.significance, config.seed)
    tables["flags"] = list_flags(
        job.table("samples"),
        stations,
        read_boundary(job.optional("boundary")),
        tables["double_mass_breaks"],
        job.table("discordancy"),
        config.overrides,
    )
    job.write(tables)
