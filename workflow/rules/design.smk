"""The design rainfall, and the evidence that it holds."""

POOLING = ("overrides", "return_periods", "seed")


rule estimate_design:
    input:
        **SAMPLES,
    output:
        **tables("design"),
    params:
        **uses("estimate_design", *POOLING, "design", *only_if(plan.config.design.method == "best_fit", "fit")),
    log:
        "results/logs/estimate_design.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/estimate_design.py"


rule validate_design:
    input:
        **SAMPLES,
    output:
        **tables("validation"),
    params:
        **uses("validate_design", *POOLING, "fit"),
    log:
        "results/logs/validate_design.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/validate_design.py"


rule estimate_surfaces:
    input:
        **SAMPLES,
        boundary=named_by("boundary"),
    output:
        atlas="results/atlas.nc",
    params:
        **uses("estimate_surfaces", *POOLING, "grid"),
    log:
        "results/logs/estimate_surfaces.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/estimate_surfaces.py"
