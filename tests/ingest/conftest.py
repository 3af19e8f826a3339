import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from factormart.errors import UserError
from factormart.ingest import read_inputs

ONE_PRICE = "security_id,trade_date,close\n600000.SH,2024-01-31,10\n"


class Raw:
    """What a build sees of one reading."""

    def __init__(self, landing):
        self.landing = landing
        self.connection = duckdb.connect()
        self.connection.execute("attach ':memory:' as factormart_raw; use factormart_raw")
        for statement in landing.statements:
            self.connection.execute(statement)

    def rows(self, table, columns="*"):
        table = table if "." in table else f"standard.{table}"
        return self.connection.execute(f"select {columns} from {table} order by all").fetchall()

    def column(self, table, column):
        return [value for (value,) in self.rows(table, column)]

    @property
    def issues(self):
        return self.column("meta.findings", "issue")

    @property
    def tables(self):
        """The table that each file was read as."""
        return dict(self.rows("meta.inputs", "path, layout || '.' || table_name"))


class Inputs:
    """A data folder and its cache, under a path that needs quoting everywhere."""

    def __init__(self, tmp_path):
        self.folder = tmp_path / "the 数据 [o'f] a=b" / "data"
        self.cache = self.folder.with_name("cache")
        self.folder.mkdir(parents=True)

    def write(self, files):
        for name, content in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, dict):
                pq.write_table(pa.table(content), path)
            else:
                path.write_bytes(content.encode() if isinstance(content, str) else content)

    def read(self, files=(), data=None, **options):
        self.write(dict(files))
        return Raw(read_inputs(str(data or self.folder), self.cache, **options))

    def beside_prices(self, files):
        return self.read({"prices.csv": ONE_PRICE} | files)

    def refusal(self, files=(), **options):
        with pytest.raises(UserError) as error:
            self.read(files, **options)
        return str(error.value)

    def refusal_beside_prices(self, files):
        return self.refusal({"prices.csv": ONE_PRICE} | files)


@pytest.fixture
def inputs(tmp_path):
    return Inputs(tmp_path)
