"""Jobs on real Spark. QC_JAR is the jar, QC the command, and QC_MASTER Spark's master."""

import json
import os
import subprocess

import pytest
from pyspark.sql import SparkSession

CODEC = "quasicryth.hadoop.QuasicrythCodec"
ROWS = 30_000


@pytest.fixture(scope="module")
def spark():
    settings = {
        "spark.driver.extraClassPath": os.environ["QC_JAR"],
        "spark.executor.extraClassPath": os.environ["QC_JAR"],
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.sql.files.maxPartitionBytes": "8k",
        "spark.sql.shuffle.partitions": "2",
        "spark.hadoop.io.compression.codec.qc.level": "2",
        "spark.hadoop.io.compression.codec.qc.block.size": "64k",
    }
    session = SparkSession.builder.master(os.environ["QC_MASTER"]).config(map=settings).getOrCreate()
    yield session
    session.stop()


def qc(*args, data=None):
    return subprocess.run([os.environ["QC"], *args], input=data, capture_output=True, check=True).stdout


def rows():
    return [(row, f"name {row * row % 9973} é{row * 7919 % 10007}") for row in range(ROWS)]


def archive(path, lines):
    path.write_bytes(qc("-1", "--block-size=32K", data="".join(lines).encode()))
    return str(path)


def filled_partitions(frame):
    return frame.selectExpr("spark_partition_id()").distinct().count()


def test_text_is_read_once_in_many_partitions(spark, tmp_path):
    lines = [f"{row} {name}" for row, name in rows()]
    frame = spark.read.text(archive(tmp_path / "t.txt.qc", (line + "\r\n" for line in lines)))
    assert filled_partitions(frame) > 4
    assert sorted(row.value for row in frame.collect()) == sorted(lines)


def test_a_table_keeps_its_one_header(spark, tmp_path):
    path = archive(tmp_path / "t.csv.qc", ["id,name\n", *(f"{row},{name}\n" for row, name in rows())])
    frame = spark.read.csv(path, header=True, inferSchema=True)
    assert frame.columns == ["id", "name"] and filled_partitions(frame) > 4
    assert sorted(map(tuple, frame.collect())) == rows()


def test_json_lines(spark, tmp_path):
    path = archive(tmp_path / "t.json.qc", (json.dumps({"id": row, "name": name}) + "\n" for row, name in rows()))
    frame = spark.read.json(path)
    assert filled_partitions(frame) > 4
    assert sorted(map(tuple, frame.collect())) == rows()


def test_the_command_opens_the_parts_that_spark_writes(spark, tmp_path):
    spark.range(0, 100_000, numPartitions=2).write.csv(str(tmp_path / "out"), compression=CODEC)
    parts = sorted((tmp_path / "out").glob("part-*.csv.qc"))
    assert qc("-dc", *parts).split() == [b"%d" % row for row in range(100_000)]
    assert parts[0].read_bytes() == qc("-2", "--block-size=64K", data=qc("-dc", parts[0]))


def test_damage_fails_the_job(spark, tmp_path):
    path = tmp_path / "t.txt.qc"
    archive(path, (f"{row} {name}\n" for row, name in rows()))
    damaged = bytearray(path.read_bytes())
    damaged[len(damaged) // 2] ^= 1
    path.write_bytes(damaged)
    with pytest.raises(Exception, match="the archive is damaged"):
        spark.read.text(str(path)).count()


def test_a_cut_archive_fails_after_its_whole_blocks(spark, tmp_path):
    path, lines = tmp_path / "t.txt.qc", [f"{row} {name}" for row, name in rows()]
    archive(path, (line + "\n" for line in lines))
    whole = path.read_bytes()
    for kept in (len(whole) - 20, len(whole) // 2):
        path.write_bytes(whole[:kept])
        blocks = subprocess.run([os.environ["QC"], "-dc", path], check=False, capture_output=True).stdout
        frame = spark.read.option("ignoreCorruptFiles", True).text(str(path))
        assert sorted(row.value for row in frame.collect()) == sorted(lines[: blocks.count(b"\n")])
        assert blocks.count(b"\n") > ROWS // 3
    with pytest.raises(Exception, match="the archive is truncated"):
        spark.read.text(str(path)).count()
