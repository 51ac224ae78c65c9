"""Against Ceph's RADOS Gateway, which checks each signature. Objects are put and got by boto3."""
import os
import shlex
import subprocess
import uuid
from pathlib import Path

import boto3
import pytest

from commands import Background, free_port, listens, stats_of, wait_for, weft

ODD = "odd +&=%20$#?<é>'"


@pytest.fixture(scope="module")
def endpoint(tmp_path_factory):
    folder, port, identity = tmp_path_factory.mktemp("ceph"), free_port(), uuid.uuid4()
    (folder / "osd").mkdir()
    (folder / "ceph.conf").write_text(f"""
[global]
fsid = {identity}
mon host = 127.0.0.1
public addr = 127.0.0.1
auth cluster required = none
auth service required = none
auth client required = none
ms mon client mode = crc
run dir = {folder}
log file = {folder}/$name.log
mon cluster log file = {folder}/cluster.log
mon data = {folder}/mon
mon data avail crit = 0
osd data = {folder}/osd
osd objectstore = memstore
osd pool default size = 1
osd pool default pg num = 1
osd crush chooseleaf type = 0
rgw data = {folder}
rgw frontends = beast endpoint=127.0.0.1:{port}
""")
    daemons = []

    def run(line):
        subprocess.run([*shlex.split(line), "-c", folder / "ceph.conf"], check=True, timeout=120)

    def serve(line):
        daemons.append(Background([*line.split(), "-f", "-c", folder / "ceph.conf"], folder / f"{len(daemons)}.out"))

    try:
        run("ceph-mon --mkfs -i a")
        serve("ceph-mon -i a")
        run("ceph osd create")
        run("ceph-osd --mkfs -i 0")
        serve("ceph-osd -i 0")
        run("radosgw-admin user create --uid test --display-name test --access-key ACCESS --secret-key SECRET")
        serve("radosgw")
        wait_for(lambda: listens(port))
        yield f"http://127.0.0.1:{port}"
    finally:
        for daemon in daemons:
            daemon.signal_all()
            daemon.process.wait()


@pytest.fixture
def bucket(endpoint, monkeypatch):
    for name in [name for name in os.environ if name.startswith("AWS_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    for name, value in {"ENDPOINT_URL": endpoint, "ACCESS_KEY_ID": "ACCESS", "SECRET_ACCESS_KEY": "SECRET",
                        "DEFAULT_REGION": "us-east-1", "EC2_METADATA_DISABLED": "true"}.items():
        monkeypatch.setenv(f"AWS_{name}", value)
    return boto3.resource("s3", endpoint_url=endpoint).create_bucket(Bucket=f"b{uuid.uuid4().hex}")


def content(bucket, key):
    return bucket.Object(key).get()["Body"].read()


def test_large_objects_go_in_parts_and_come_by_ranges(bucket):
    for target in ("large.txt", f'"s3://{bucket.name}/{ODD}/../large.txt"'):
        weft(f"generate kronecker --scale 17 -o {target}")
    stored = bucket.Object(f"{ODD}/../large.txt")
    assert stored.e_tag.strip('"').endswith("-4") and content(bucket, stored.key) == Path("large.txt").read_bytes()
    weft(f'run pagerank "s3://{bucket.name}/{stored.key}" --workers 3 -o s3://{bucket.name}/ranks.tsv')
    assert content(bucket, "ranks.tsv").decode() == weft("run pagerank large.txt --workers 3 -o -").stdout


def test_a_folder_of_more_than_one_page_is_read_whole(bucket):
    for key in ("parts/", "parts/_SUCCESS", "parts-of-another/1"):
        bucket.put_object(Key=key, Body=b"")
    for number in range(1100):
        bucket.put_object(Key=f"parts/{'deeper/' * (number < 20)}{ODD}{number}", Body=f"{number} {number + 1}\n")
    assert stats_of(f"info s3://{bucket.name}/parts --workers 2")["edges"] == 1100


def test_a_cluster_with_no_shared_disk_recovers_from_atoms_and_snapshots(bucket, start):
    place = f"s3://{bucket.name}"
    weft(f"partition g.txt -o {place}/atoms --atoms 6")
    weft(f"partition k.txt -o {place}/atoms --append --workers 2")
    job = f"run pagerank {place}/atoms --iterations 400 --workers 3"
    workers = []
    for index in range(3):
        Path(f"host{index}").mkdir()
        workers.append(start(f"env -C host{index} weft {job} --coordinator localhost --worker-id {index} "
                             f"--snapshot-dir {place}/snaps --snapshot-every 50ms --fault spike:delay=3ms "
                             f"--fault crash:worker=0,during=snapshot3 -o {place}/out.tsv"))
    assert "1 recovery" in [one.finish() for one in workers][0]
    assert content(bucket, "out.tsv").decode() == weft(f"{job} -o -").stdout
    assert stats_of(f"info {place}/atoms")["edges"] == stats_of("info g.txt k.txt")["edges"]
    assert len(weft(f"snapshots {place}/snaps").stdout.splitlines()) >= 2
    assert stats_of(f"{job} --resume {place}/snaps")["restored_updates"] > 0


def test_failures_name_their_cause_and_leave_nothing(bucket, monkeypatch):
    place = f"s3://{bucket.name}"
    assert "no such file" in weft(f"run pagerank {place}/nothing -o {place}/out.tsv", 2).stderr
    assert list(bucket.objects.all()) == list(bucket.multipart_uploads.all()) == []
    assert "NoSuchBucket" in weft("run pagerank g.txt -o s3://nobody/out.tsv", 2).stderr
    assert "part of the input" in weft(f"run pagerank {place}/parts -o {place}/parts/out.tsv", 2).stderr
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "WRONG")
    assert "SignatureDoesNotMatch" in weft(f"run pagerank g.txt -o {place}/out.tsv", 2).stderr
