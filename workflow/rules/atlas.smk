"""What people look at."""


rule draw_figures:
    input:
        **tables("stations", "lmoments"),
    output:
        directory("results/figures"),
    params:
        code=code_digest("draw_figures"),
    log:
        "results/logs/draw_figures.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/draw_figures.py"


rule draw_maps:
    input:
        **tables("stations", "best", "design"),
        boundary=named_by("boundary"),
    output:
        directory("results/maps"),
    params:
        code=code_digest("draw_maps"),
    log:
        "results/logs/draw_maps.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/draw_maps.py"
