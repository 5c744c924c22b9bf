import json
from pathlib import Path

import jsonschema
import pytest

CLEAN = {"label": "β # // \"not\" a comment,]", "model": "qed", "lattice": [4, 2], "beta": [0.5, 1], "mass": 0.25,
         "sweeps": 1000, "seed": 7}
TYPED = """# A comment, with "a quote
{
  "$schema": "config.schema.json",
  "Label": "β # // \\"not\\" a comment,]",  // another
  "MODEL": "QED", /* and
  a third */ "lattice": "4x2",
  "beta": ["0.5", 1.0,],\u00a0"mass": "2.5e-1", "sweeps": 1e3, "seed": "7",
}"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_a_config_as_an_editor_saves_it_reads_as_the_clean_one(mdpworm, line_end, encoding, mark):
    (mdpworm.directory / "typed.json").write_bytes((mark + TYPED).replace("\n", line_end).encode(encoding))
    done = mdpworm("check", "typed.json")
    assert (done.returncode, done.stdout) == (0, mdpworm("check", mdpworm.write(CLEAN)).stdout), done.stderr


def test_a_file_beyond_the_limit_is_refused(mdpworm):
    (mdpworm.directory / "large.json").write_text(json.dumps(CLEAN) + " " * 2**22)
    done = mdpworm("check", "large.json")
    assert done.returncode == 2 and "4 MiB" in done.stderr


def test_the_schema_takes_the_examples_and_refuses_what_the_program_does(mdpworm):
    schema = json.loads(mdpworm("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    root = Path(__file__).parents[2]
    examples = [*root.glob("configs/*.json"), *root.glob("studies/*/*.json")]
    assert examples
    for example in examples:
        validator.validate(json.loads(example.read_text()))
        validator.validate(json.loads(mdpworm("check", example).stdout.splitlines()[1]))
    for wrong in ({"lattice": [3, 4]}, {"mas": 1}, {"gamma": 2}, {"beta": -1}, {"representation": "two-link"},
                  {"mass": {"from": 0, "to": 1}}, {"sweeps": 1.5}):
        assert not validator.is_valid(CLEAN | wrong), wrong
        assert mdpworm("check", mdpworm.write(CLEAN | wrong)).returncode == 2, wrong


@pytest.mark.parametrize("text", [b"", b" \r\n\t", b"\xef\xbb\xbf", b"\xff\xfe", b"# one\n// two\n/* three */\n",
                                  "\n# nothing".encode("utf-16")])
def test_an_empty_config_is_called_empty(mdpworm, text):
    (mdpworm.directory / "empty.json").write_bytes(text)
    done = mdpworm("run", "empty.json")
    assert done.returncode == 2 and "the config is empty" in done.stderr and "parse" not in done.stderr
