import os

import pytest

from tests.studies import lay_out_full, run, tables


@pytest.mark.skipif("RAINATLAS_TEST_SLURM" not in os.environ, reason="run by `make test-cluster`")
def test_tables_from_slurm_are_those_of_a_local_run(finished, tmp_path):
    study = tmp_path / "on the cluster"
    lay_out_full(study)
    quick = ["--slurm-no-account", "--slurm-init-seconds-before-status-checks", "2"]
    said = run(study, "--profile", "slurm", "--", *quick)
    assert said.count("has been submitted with SLURM jobid") > 15
    assert tables(study) == tables(finished)
    assert (study / "results/report/index.html").exists()
