"""Builds the whole library again, so it is run on request. FetchContent ends in add_subdirectory."""

from pathlib import Path

from installed import call, check_example

SOURCE = Path(__file__).parents[2]


def test_the_example_builds_from_a_git_url(tmp_path):
    call("git", "init", "--bare", tmp_path / "mdpworm.git")
    call("git", "fetch", SOURCE, "HEAD:refs/heads/main", cwd=tmp_path / "mdpworm.git")
    check_example(SOURCE / "examples/first_chain", tmp_path / "example",
                  f"-DMDPWORM_GIT_URL={(tmp_path / 'mdpworm.git').as_uri()}")
