"""Races one Spark job over the same log in several formats: bench.py JAR FILE..."""

import sys
import time
from pathlib import Path

from pyspark.sql import SparkSession


def race(spark: SparkSession, path: Path) -> tuple[tuple[int, ...], str]:
    """The job's result, which is the lines, their characters and those that name an error, and a row of the table."""
    started = time.perf_counter()
    lines = spark.read.text(str(path))
    result = lines.selectExpr("count(*)", "sum(length(value))", "count_if(value like '%ERROR%')").collect()[0]
    seconds = time.perf_counter() - started
    return tuple(result), f"| {path.name} | {path.stat().st_size:,} | {lines.rdd.getNumPartitions()} | {seconds:.1f} |"


def main(jar: str, *files: str) -> None:
    settings: dict[str, bool | float | int | str | None] = {
        "spark.driver.extraClassPath": jar,
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
    }
    spark = SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()
    # The first run warms up the virtual machine.
    expected, _ = race(spark, Path(files[0]))
    print("| File | Bytes | Tasks | Seconds |\n|---|--:|--:|--:|")
    for file in files:
        result, row = race(spark, Path(file))
        if result != expected:
            sys.exit(f"{file} gives {result}, where {files[0]} gives {expected}")
        print(row, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
