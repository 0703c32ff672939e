"""Estimate the design rainfall between the gauges."""

from rainatlas.atlas.netcdf import write_atlas
from rainatlas.records.outlines import read_boundary
from rainatlas.study.job import Job
from rainatlas.study.surfaces import estimate_surfaces

with Job(snakemake) as job:
    boundary = read_boundary(job.optional("boundary"))
    atlas = estimate_surfaces(job.table("samples"), job.stations, boundary, job.config)
    write_atlas(atlas, job.output.atlas)
