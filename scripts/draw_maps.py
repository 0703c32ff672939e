"""Draw the maps, or say why there are none."""

from rainatlas.atlas.map_set import draw_maps
from rainatlas.atlas.netcdf import open_atlas
from rainatlas.atlas.press import Press
from rainatlas.core.files import atomic
from rainatlas.records.outlines import read_boundary
from rainatlas.study.job import Job

with Job(snakemake) as job, atomic(job.output[0]) as folder:
    boundary = read_boundary(job.optional("boundary"))
    draw_maps(
        folder,
        Press(job.label, job.config.language),
        job.table,
        boundary,
        open_atlas(job.input.atlas),
    )
