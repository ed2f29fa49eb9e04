import re

import pytest
from support import SAMPLE

import wayside

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def least_budget(work):
    with pytest.raises(wayside.InvalidError) as refusal:
        work(memory=1 << 20)
    assert refusal.value.kind == "memory_budget"
    return re.search(r"the least that will do is (\d+ MiB)", str(refusal.value))[1]


def test_the_least_budget_builds_the_same_file(helsinki, tmp_path):
    output = tmp_path / "tight.wayside"
    least = least_budget(lambda memory: wayside.build(SAMPLE, output=output, memory=memory))
    wayside.build(SAMPLE, output=output, memory=least, temp_dir=tmp_path)
    assert output.read_bytes() == helsinki.read_bytes()
    assert list(tmp_path.iterdir()) == [output]


def test_maintenance_takes_a_budget(copy, tmp_path):
    def write_shards(**budget):
        return db.write_shards(tmp_path / "shards", fragments=2, **budget)

    def check_shards(**budget):
        return wayside.open_shards(tmp_path / "shards").check(**budget)

    with wayside.open(copy, write=True) as db:
        for work in [db.check, db.compact, write_shards, check_shards]:
            assert not work(memory=least_budget(work), temp_dir=tmp_path).get("problems")
            with pytest.raises(wayside.FileError, match="the temporary folder"):
                work(temp_dir=tmp_path / "absent")


@pytest.mark.parametrize("memory", [0, -1, "50%", "much"])
def test_a_budget_is_a_size(db, memory):
    with pytest.raises(wayside.InvalidError, match="512MiB"):
        db.check(memory=memory)
