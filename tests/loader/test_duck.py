import pytest
from kglattice.loader.storage import duckdb_sql


@pytest.mark.slow
def test_a_table_beyond_memory_spills_into_a_folder_that_was_not_there(tmp_path):
    with duckdb_sql.connect(0, tmp_path / "it's" / "new") as connection:
        connection.execute("CREATE TABLE wide AS SELECT range AS n, repeat(md5(range::TEXT), 8) FROM range(1500000)")
        assert any((tmp_path / "it's" / "new").rglob("*.tmp"))
        assert connection.execute("SELECT count(*) FROM wide").fetchall() == [(1_500_000,)]
