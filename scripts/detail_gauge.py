"""Write one gauge's own tables and figures, or why it has none."""

from rainatlas.atlas.gauge_set import write_gauge
from rainatlas.atlas.press import Press
from rainatlas.core.files import atomic, write_text
from rainatlas.records.store import read_gauges
from rainatlas.study.digest import WHY_NOT
from rainatlas.study.job import Job
from rainatlas.study.one_gauge import analyse_gauge

with Job(snakemake) as job, atomic(job.output[0]) as folder:
    station, design = job.params.station, job.table("design")
    row = job.stations[job.stations.station == station]
    if row.used.all():
        (records,) = read_gauges(job.input.records, only=station)
        tables = analyse_gauge(records, job.config, design[design.station == station]).tables
        write_gauge(
            folder, tables | {"stations": row}, Press(job.label, job.config.language), job.config
        )
    else:
        write_text(folder / WHY_NOT, f"{station} is not used: {row.reason.iloc[0]}\n")
