"""Draw the regional figures."""

from rainatlas.atlas.ratio_diagram import ratio_diagram
from rainatlas.atlas.style import Press
from rainatlas.core.files import atomic
from rainatlas.study.job import Job
from rainatlas.study.maxima import main_duration

with Job(snakemake) as job, atomic(job.output[0]) as folder:
    moments = job.table("lmoments")
    Press(job.label).save(ratio_diagram(moments, main_duration(moments)), folder / "lmoment_ratios")
