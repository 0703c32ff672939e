"""Join the shards' fits and tests, and sum them up over the region."""

from rainatlas.study import summaries
from rainatlas.study.job import Job
from rainatlas.study.trends import control_false_discoveries

with Job(snakemake) as job:
    tables = {name: job.table(name) for name in job.params.gathered}
    tables |= {
        "trends": control_false_discoveries(job.table("trends"), job.config.gof.significance),
        "acceptance": summaries.acceptance(tables["gof"], tables["fits"]),
        "parameter_summary": summaries.parameter_summary(tables["parameters"], tables["gof"]),
        "error_summary": summaries.error_summary(tables["quantile_errors"]),
    }
    job.write(tables)
