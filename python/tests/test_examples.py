import shutil
import subprocess
import sys
from pathlib import Path


def test_the_cocotb_example_records_what_the_command_grades_alike(root, circuits, command):
    assert shutil.which("iverilog"), "this test needs Icarus Verilog"
    example = root / "python/examples/grade_cocotb_test.py"
    assert "PASS=1 FAIL=0" in subprocess.check_output([sys.executable, example], text=True)
    graded = command("sim", circuits / "counter.bench", "--patterns", "sim_build/counter.test", "--status", "-")
    assert graded.stdout == Path("sim_build/counter.tsv").read_text()
    assert "Vectors     400" in graded.stderr


def test_the_guide_runs(root):
    Path("data").symlink_to(root / "data")
    blocks = (root / "docs/python.md").read_text().split("```python\n")[1:]
    code = "\n".join(block.split("```")[0] for block in blocks if "cocotb" not in block.split("```")[0])
    names = {}
    exec(code, names)
    assert names["generated"].unresolved == 0
