"""Write the atlas as GeoTIFFs and a GeoPackage."""

from rainatlas.atlas.gis import write_geopackage, write_geotiffs
from rainatlas.atlas.netcdf import open_atlas
from rainatlas.core.files import atomic
from rainatlas.records.outlines import read_boundary
from rainatlas.study.job import Job

with Job(snakemake) as job, atomic(job.output.grids) as folder:
    write_geotiffs(open_atlas(job.input.atlas), folder)
    boundary = read_boundary(job.optional("boundary"))
    write_geopackage(job.output.geopackage, job.stations, job.table("design"), boundary)
