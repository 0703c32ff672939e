"""The steps that need every gauge."""

GATHERED = ("lmoments", "fits", "parameters", "quantiles", "gof", "best", "quantile_errors")


rule gather_maxima:
    input:
        **from_shards("maxima", "samples", "totals", "gauges"),
        files=rules.assign_shards.input.files,
        station_table=named_by("stations"),
    output:
        **tables("stations", "maxima", "files"),
        **work("samples", "totals"),
    params:
        **uses("gather_maxima", "input", "overrides", "synthetic"),
    log:
        "results/logs/gather_maxima.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_maxima.py"


rule gather_fits:
    input:
        **from_shards(*GATHERED, "trends"),
        **tables("stations"),
    output:
        **tables(*GATHERED, "trends", "acceptance", "parameter_summary", "error_summary"),
    params:
        **uses("gather_fits", "gof.significance"),
        gathered=GATHERED,
    log:
        "results/logs/gather_fits.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/gather_fits.py"


rule estimate_design:
    input:
        **tables("stations"),
        **work("samples"),
    output:
        **tables("design"),
    params:
        **uses("estimate_design", "fit", "return_periods", "seed"),
    log:
        "results/logs/estimate_design.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/estimate_design.py"


rule record_provenance:
    input:
        **tables("stations"),
        records=lambda wildcards: sorted({f for files in plan.batches.values() for f in files}),
        station_table=named_by("stations"),
        boundary=named_by("boundary"),
    output:
        "results/provenance.json",
    params:
        **uses("record_provenance"),
        base=lambda wildcards: str(plan.base),
        software=software_versions(),
    log:
        "results/logs/record_provenance.log",
    conda:
        ENVIRONMENT
    script:
        "../../scripts/record_provenance.py"
