"""What people look at."""


rule export_gis:
    input:
        **tables("stations", "design"),
        atlas="results/atlas.nc",
        boundary=named_by("boundary"),
    output:
        grids=directory("results/grids"),
        geopackage="results/atlas.gpkg",
    params:
        code=code_digest("export_gis"),
    log:
        "results/logs/export_gis.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/export_gis.py"


rule draw_figures:
    input:
        **tables("stations", "lmoments", "validation", "regions", "growth_curves"),
        **tables("double_mass", "double_mass_breaks", "ratios"),
    output:
        directory("results/figures"),
    params:
        **uses("draw_figures", "language"),
    log:
        "results/logs/draw_figures.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/draw_figures.py"


rule draw_maps:
    input:
        **tables("stations", "best", "design", "discordancy"),
        atlas="results/atlas.nc",
        boundary=named_by("boundary"),
    output:
        directory("results/maps"),
    params:
        **uses("draw_maps", "language"),
    log:
        "results/logs/draw_maps.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/draw_maps.py"
