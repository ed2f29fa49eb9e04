import re
import shutil

import pytest
from support import ROOT, SAMPLE

BLOCK = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("page", ["docs/python.md", "docs/scaling.md", "tools/python/README.md"])
def test_the_examples_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    shutil.copy(SAMPLE, tmp_path)
    monkeypatch.chdir(tmp_path)
    examples, names = BLOCK.findall((ROOT / page).read_text()), {"__name__": "__main__"}
    assert examples
    for code, shown in examples:
        exec(compile(code, page, "exec"), names)
        assert capsys.readouterr().out.split() == shown.split(), code
