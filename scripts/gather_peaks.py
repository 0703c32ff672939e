"""Join the shards' episodes and peaks. With no recording gauge, the tables have no rows."""

import pandas as pd

from rainatlas.study.job import Job
from rainatlas.study.peaks import COLUMNS

with Job(snakemake) as job:
    for name, columns in COLUMNS.items():
        job.write({name: job.table(name) if job.input[name] else pd.DataFrame(columns=columns)})
