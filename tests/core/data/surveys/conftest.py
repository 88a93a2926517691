import pytest


@pytest.fixture
def survey(yearclass, write):
    """Run the command on a table of catches."""
    return lambda rows, *options, name="catches.csv": yearclass(
        "survey", write(rows.to_csv(index=False), name), *options
    )
