"""Draw the regional figures."""

from rainatlas.atlas.figure_set import draw_figures
from rainatlas.atlas.press import Press
from rainatlas.core.files import atomic
from rainatlas.study.job import Job

with Job(snakemake) as job, atomic(job.output[0]) as folder:
    draw_figures(folder, Press(job.label, job.config.language), job.table)
