import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def samples(shared):
    table = pd.read_csv(shared / "reference/samples.csv")
    return {name: np.sort(rows.value.to_numpy()) for name, rows in table.groupby("sample")}
